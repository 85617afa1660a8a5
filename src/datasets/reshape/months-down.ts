import { checkCalendarYear } from "../calendar-checks.ts";
import { monthOfYear, namedMonth, yearOf } from "../date-spelling.ts";
import { findHeader, topRows } from "../header.ts";
import { roleOf } from "../headings.ts";
import { checkLimit } from "../limits.ts";
import { isNumber } from "../numbers.ts";
import { listSome, quote, type Reading } from "../reading.ts";
import { checkWidth } from "../shape-checks.ts";
import { cell, type Row, type Table } from "../table.ts";

/** Narrower than a date's years, since industry codes have four digits too. R puts an X before a number. */
function headingYear(heading: string): number | undefined {
  const year = yearOf(heading.replace(/^X/, ""));
  return year !== undefined && year >= 1900 && year < 2100 ? year : undefined;
}

function monthColumn(header: Row, below: Row[]): number {
  const roles = header.cells.map(roleOf);
  const isDatedOtherwise = roles.includes("year") || header.cells.some(namedMonth);
  if (isDatedOtherwise || below.length < 2 || !header.cells.some(headingYear)) return -1;
  return roles.findIndex((role, column) => {
    const monthOf = role === "month" ? monthOfYear : namedMonth;
    return below.every((row) => monthOf(cell(row, column)) && !row.cells.slice(0, column).some(headingYear));
  });
}

/** A row a month and a column a year. */
export function monthsDown(table: Table, { options, notes }: Reading): Table | undefined {
  const { rows } = table;
  const columns = topRows(rows).map((row, at) => monthColumn(row, rows.slice(at + 1, at + 3)));
  const at = columns.findIndex((column) => column >= 0);
  if (at < 0) return undefined;
  // Below a header that names the time, a row such as "Annual, 2015" is not another header.
  const named = findHeader(rows, options);
  if (named?.certain && named.bodyStart <= at) return undefined;
  const month = columns[at];
  const header = rows[at];
  const body = rows.slice(at + 1);
  const all = [...header.cells.keys()].filter((column) => column !== month);
  const years = all.filter((column) => headingYear(header.cells[column]));
  const labels = all.filter((column) => column < years[0] && header.cells[column] !== "");
  const ignored = all.filter((column) => column > years[0] && !years.includes(column) && header.cells[column] !== "");
  checkLimit(body.length * years.length, "values");
  checkCalendarYear(body.slice(0, 12).map((row) => monthOfYear(cell(row, month)) ?? 0));
  if (ignored.length > 0) notes.push(`Columns left out: ${listSome(ignored.map((c) => quote(header.cells[c])))}.`);

  const long = body.flatMap((row): Row[] => {
    if (monthOfYear(cell(row, month))) checkWidth(row, header, table);
    else if (!years.some((column) => isNumber(cell(row, column)))) return [row];
    const names = labels.map((column) => cell(row, column));
    return years.map((column) => ({
      position: row.position,
      cells: [...names, String(headingYear(header.cells[column])), cell(row, month), cell(row, column)],
    }));
  });
  const cells = [...labels.map((column) => header.cells[column]), "year", "month", labels.length > 0 ? "value" : ""];
  return { ...table, layout: "month-by-year", rows: [...rows.slice(0, at), { ...header, cells }, ...long] };
}
