import { yearOf } from "../date-spelling.ts";
import { topRows } from "../header.ts";
import { findColumn, headingKey, roleOf } from "../headings.ts";
import { checkLimit } from "../limits.ts";
import { isNamingRole } from "../naming.ts";
import { isMissing, isNumber } from "../numbers.ts";
import { invalid, quote, type Reading } from "../reading.ts";
import { checkWidth } from "../shape-checks.ts";
import { cell, type Row, rowText, type Table } from "../table.ts";

interface QuarterColumns {
  year: number;
  quarter: number;
  months: number[];
  disclosure: number;
}

const MONTH_OF_QUARTER = [1, 2, 3].map((nth) => new RegExp(`^(emp[a-z]*)?(month|mnth|mon|m)${nth}(emp[a-z]*)?$`));

function quarterColumns({ cells }: Row): QuarterColumns | undefined {
  const keys = cells.map(headingKey);
  const quarter = keys.findIndex((key) => key === "qtr" || key === "quarter");
  if (quarter < 0) return undefined;
  const year = cells.findIndex((heading) => roleOf(heading) === "year");
  const months = MONTH_OF_QUARTER.map((pattern) => keys.findIndex((key) => pattern.test(key)));
  return year < 0 || months.includes(-1)
    ? undefined
    : { year, quarter, months, disclosure: keys.indexOf("disclosurecode") };
}

/** The columns that can name a series. The others hold quarterly figures, such as wages. */
function labelColumns(header: Row, data: Row[], columns: QuarterColumns, { options }: Reading): number[] {
  const taken = [columns.year, columns.quarter, ...columns.months];
  const chosen = options.series_column?.split(",").map((wanted) => findColumn(header.cells, wanted)) ?? [];
  return [...header.cells.keys()].filter((column) => {
    const heading = header.cells[column];
    if (chosen.includes(column)) return true;
    if (taken.includes(column) || /disclosure/i.test(heading)) return false;
    const role = roleOf(heading);
    if (isNamingRole(role) && role !== "area") return true;
    const first = cell(data[0], column);
    const isLabel = role === "area" || /code$/i.test(heading) || !(isNumber(first) || isMissing(first));
    return isLabel && data.some((row) => cell(row, column) !== first);
  });
}

/** The Quarterly Census of Employment and Wages has a row a quarter, with a column for each of its three months. */
export function quarterRows(table: Table, reading: Reading): Table | undefined {
  const found = topRows(table.rows).map(quarterColumns);
  const at = found.findIndex(Boolean);
  const columns = found[at];
  if (!columns) return undefined;
  const header = table.rows[at];
  const headings = rowText(header);
  const body = table.rows.slice(at + 1).filter((row) => row.cells[0] !== header.cells[0] || rowText(row) !== headings);
  const isData = (row: Row): boolean =>
    row.cells.some((text, column) => isNumber(text) && (column > 0 || columns.year === 0));
  const data = body.filter(isData);
  if (data.length === 0) return undefined;
  checkLimit(3 * data.length, "values");
  const labels = labelColumns(header, data, columns, reading);
  let withheld = 0;

  const long = body.flatMap((row): Row[] => {
    if (!isData(row)) return [{ ...row, cells: [rowText(row)] }];
    checkWidth(row, header, table);
    const period = cell(row, columns.quarter);
    const quarter = Number(/^q?0?([1-4])$/i.exec(period)?.[1]);
    const isAnnual = /^a(nnual.*)?$/i.test(period);
    if (!isAnnual && !(quarter && yearOf(cell(row, columns.year)))) {
      throw invalid(
        `${quote(`${cell(row, columns.year)} ${period}`)} (${table.unit} ${row.position}) is not a year and a quarter ` +
          "from 1 to 4. Correct it, or remove the row.",
      );
    }
    const start = [...labels.map((column) => cell(row, column)), cell(row, columns.year)];
    if (isAnnual) return [{ ...row, cells: [...start, "A01", ""] }];
    const isWithheld = cell(row, columns.disclosure) === "N";
    if (isWithheld) withheld++;
    return columns.months.map((column, nth) => ({
      position: row.position,
      cells: [...start, String(3 * quarter - 2 + nth), isWithheld ? "" : cell(row, column)],
    }));
  });
  if (withheld > 0) reading.notes.push(`Quarters with disclosure code N were read as missing, not as 0: ${withheld}.`);
  const cells = [...labels.map((column) => header.cells[column]), "year", "month", labels.length > 0 ? "value" : ""];
  return { ...table, layout: "qcew", rows: [...table.rows.slice(0, at), { ...header, cells }, ...long] };
}
