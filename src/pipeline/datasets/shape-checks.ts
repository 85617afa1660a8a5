import { MONTH_NAMES } from "../months.ts";
import { cutOff, type DataRow } from "./body.ts";
import type { Columns } from "./columns.ts";
import { type Header, timeColumns } from "./header.ts";
import { invalid, quote, type Reading } from "./reading.ts";
import { cell, type Table } from "./table.ts";

/** An unquoted separator inside a value pushes the cells after it into the wrong columns. */
export function checkNoExtraCells(rows: DataRow[], headings: string[], table: Table): void {
  const usualWidth = rows.map((row) => row.cells.length).sort((a, b) => a - b)[(rows.length - 1) >> 1];
  for (const row of rows) {
    if (row.cells.length <= headings.length) continue;
    if (row.cells.length <= usualWidth && row.cells.slice(headings.length).every((text) => text === "")) continue;
    throw invalid(
      `Line ${row.position} has ${row.cells.length} cells where the header has ${headings.length}: ` +
        `${quote(row.cells.join(table.separator))}. Put quotation marks around values that contain the separator.`,
    );
  }
}

/** A short row does not say which of its cells is lost. Only the current year may stop after its last month. */
export function checkNoLostCells(
  rows: DataRow[],
  { names, values }: Columns,
  { time }: Header,
  table: Table,
  { notes }: Reading,
): void {
  const needed = Math.max(...names, ...values) + 1;
  const lastYear =
    time.kind === "year by month" ? rows.reduce((year, row) => Math.max(year, Number(row.time)), 0) : null;
  let partYear: DataRow | undefined;
  for (const row of rows) {
    if (row.cells.length >= needed) continue;
    if (Number(row.time) === lastYear) {
      partYear ??= row;
      continue;
    }
    if (table.unterminated && row.position === table.rows.at(-1)?.position) throw cutOff(row);
    throw invalid(
      `Line ${row.position} has ${row.cells.length} cells where ${needed} are needed: ` +
        `${quote(row.cells.join(table.separator))}. Give every column a cell, empty if the value is missing.`,
    );
  }
  if (partYear)
    notes.push(`Line ${partYear.position} has fewer cells than the header, and was read as a year in progress.`);
}

/** Tables side by side, each with a date column of its own, may cover different months. */
export function checkOneCalendar(rows: DataRow[], headings: string[], { time }: Header, table: Table): void {
  if (time.kind === "year by month") {
    const months = [...time.months.values()];
    if (months.indexOf(1) > 0 && months.every((month, at) => at === 0 || month === (months[at - 1] % 12) + 1)) {
      throw invalid(
        `The months start in ${MONTH_NAMES[months[0] - 1]}, as in a fiscal year, so a row's year does not fit all ` +
          "of them. Send calendar years, or one row a month.",
      );
    }
  }
  for (const first of timeColumns(time)) {
    for (const [column, heading] of headings.entries()) {
      if (column === first || heading === "" || heading.replace(/[._]\d+$/, "") !== headings[first]) continue;
      const row = rows.find((each) => cell(each, column) !== "" && cell(each, column) !== cell(each, first));
      if (!row) continue;
      throw invalid(
        `Two columns headed ${quote(headings[first])} differ: ${quote(cell(row, first))} and ${quote(cell(row, column))} ` +
          `(${table.unit} ${row.position}). Give all series one date column, or send the tables separately.`,
      );
    }
  }
}
