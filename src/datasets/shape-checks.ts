import { cutOff, type DataRow } from "./body.ts";
import type { Columns } from "./columns.ts";
import type { Header } from "./header.ts";
import { invalid, quote, type Reading } from "./reading.ts";
import type { Row, Table } from "./table.ts";

/** An unquoted separator inside a value pushes the cells after it into the wrong columns. */
export function checkNoExtraCells(rows: DataRow[], headings: string[], table: Table): void {
  const usualWidth = rows.map((row) => row.cells.length).sort((a, b) => a - b)[(rows.length - 1) >> 1];
  for (const row of rows) {
    if (row.cells.length <= headings.length) continue;
    if (row.cells.length <= usualWidth && row.cells.slice(headings.length).every((text) => text === "")) continue;
    throw extraCells(row, headings.length, table);
  }
}

function extraCells(row: Row, width: number, table: Table): Error {
  return invalid(
    `Line ${row.position} has ${row.cells.length} cells where the header has ${width}: ` +
      `${quote(row.cells.join(table.separator))}. Put quotation marks around values that contain the separator.`,
  );
}

function lostCells(row: Row, needed: number, table: Table): Error {
  if (table.unterminated && row.position === table.rows.at(-1)?.position) return cutOff(row);
  return invalid(
    `Line ${row.position} has ${row.cells.length} cells where ${needed} are needed: ` +
      `${quote(row.cells.join(table.separator))}. Give every column a cell, empty if the value is missing.`,
  );
}

/** For a row that is about to be reshaped, after which lost and extra cells would no longer show. */
export function checkWidth(row: Row, header: Row, table: Table): void {
  const needed = header.cells.findLastIndex((heading) => heading !== "") + 1;
  if (row.cells.length < needed) throw lostCells(row, needed, table);
  if (row.cells.slice(needed).some((text) => text !== "")) throw extraCells(row, needed, table);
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
    throw lostCells(row, needed, table);
  }
  if (partYear)
    notes.push(`Line ${partYear.position} has fewer cells than the header, and was read as a year in progress.`);
}
