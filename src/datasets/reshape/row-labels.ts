import { isoMonth } from "../../input/months.ts";
import { isWrittenDate, monthOfYear, yearOf } from "../date-spelling.ts";
import { findHeader } from "../header.ts";
import { isTimeRole, roleOf } from "../headings.ts";
import type { Reading } from "../reading.ts";
import { cell, type Table, withCell } from "../table.ts";

const FEBRUARY = /^\d{4}[.,]083+$/;

/** R's `write.table` numbers the rows and gives that column no cell in the header. */
export function unheadedRowNames(table: Table): Table | undefined {
  const [header] = table.rows;
  const isNumbered = table.rows.every(
    ({ cells }, at) => at === 0 || (cells[0] === String(at) && cells.length === header.cells.length + 1),
  );
  if (table.rows.length < 3 || !isNumbered) return undefined;
  return { ...table, rows: table.rows.with(0, { ...header, cells: ["", ...header.cells] }) };
}

/** Below columns that have a name of their own, pandas writes the index's name on a row by itself. */
export function indexNameRow(table: Table): Table | undefined {
  const { rows } = table;
  const at = rows
    .slice(0, 4)
    .findIndex(({ cells }) => cells.length > 1 && isTimeRole(roleOf(cells[0])) && cells.slice(1).join("") === "");
  if (at < 1 || !rows[at + 1] || !isWrittenDate(rows[at + 1].cells[0])) return undefined;
  return { ...table, rows: [withCell(rows[at - 1], 0, rows[at].cells[0]), ...rows.slice(at + 1)] };
}

/** Pivot tables write a year beside its first month only. It holds for as long as the months go up. */
export function yearsWrittenOnce(table: Table, { options }: Reading): Table | undefined {
  const header = findHeader(table.rows, options);
  if (header?.time.kind !== "year and month") return undefined;
  const { year, month } = header.time;
  const rows = [...table.rows];
  for (let at = header.bodyStart + 1; at < rows.length; at++) {
    if (cell(rows[at], year) !== "" || yearOf(cell(rows[at - 1], year)) === undefined) continue;
    const [before, now] = [rows[at - 1], rows[at]].map((row) => monthOfYear(cell(row, month)));
    if (before && now && now > before) rows[at] = withCell(rows[at], year, cell(rows[at - 1], year));
  }
  return { ...table, rows };
}

/** R's `time()` of a monthly series counts in twelfths of a year: 2015.083 is February. */
export function decimalYears(table: Table, { options }: Reading): Table | undefined {
  const { rows } = table;
  const column = rows[0]?.cells.findIndex((_, at) => rows.slice(1, 13).some((row) => FEBRUARY.test(cell(row, at))));
  if (column === undefined || column < 0) return undefined;
  const heading = rows[0].cells[column];
  if (!isTimeRole(roleOf(heading)) && !/^index$/i.test(heading) && heading !== options.date_column) return undefined;
  const twelfths = rows.slice(1).map((row) => 12 * Number(cell(row, column).replace(",", ".")));
  if (!twelfths.every((count) => count > 0 && Math.abs(count - Math.round(count)) < 0.01)) return undefined;
  const dated = twelfths.map((count, at) => withCell(rows[at + 1], column, isoMonth(Math.round(count))));
  return { ...table, rows: [withCell(rows[0], column, options.date_column ?? "date"), ...dated] };
}
