import { invalid } from "../../input/errors.ts";
import { unreadable } from "../errors.ts";
import type { Reading } from "../reading.ts";
import type { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";

/** Checks of delimited text, where a separator too many or too few moves values into the wrong columns. */

function cutOff(sheet: Sheet, row: number): Error {
  return unreadable(
    `The file is cut off in ${sheet.place(row)}, at ${quote(sheet.filled(row).join(" "))}. Download it again.`,
  );
}

function stopsIn(sheet: Sheet, row: number): boolean {
  return sheet.unterminated && row === sheet.rowCount - 1;
}

function wrongWidth(sheet: Sheet, row: number, expected: string, cure: string): Error {
  const cells = quote(sheet.row(row).join(sheet.origin.separator));
  return invalid(`Line ${sheet.position(row)} has ${sheet.width(row)} cells where ${expected}: ${cells}. ${cure}`);
}

/** For a row that is not data: it may be the start of a data row. */
export function checkNotCutOff(sheet: Sheet, row: number, previous: number | undefined): void {
  if (previous === undefined || !stopsIn(sheet, row) || sheet.width(row) >= sheet.width(previous)) return;
  const start = sheet.text(row, 0);
  if (sheet.text(previous, 0).startsWith(start) || (/^\d[-\d/.]*$/.test(start) && sheet.width(row) === 1))
    throw cutOff(sheet, row);
}

export function checkNoExtraCells(sheet: Sheet, rows: readonly number[], width: number): void {
  const wider = sheet.origin.separator ? rows.filter((row) => sheet.width(row) > width) : [];
  if (wider.length === 0) return;
  const usualWidth = Int32Array.from(rows, (row) => sheet.width(row)).sort()[(rows.length - 1) >> 1];
  const odd = wider.find((row) => sheet.width(row) > usualWidth || sheet.row(row).slice(width).some(Boolean));
  if (odd === undefined) return;
  throw wrongWidth(
    sheet,
    odd,
    `the header has ${width}`,
    "Put quotation marks around values that contain the separator.",
  );
}

/** A short row does not say which of its cells is lost. Only the current year may stop after its last month. */
export function checkNoLostCells(
  sheet: Sheet,
  rows: readonly number[],
  needed: number,
  isCurrentYear: (at: number) => boolean,
  reading: Reading,
): void {
  if (!sheet.origin.separator) return;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (sheet.width(row) >= needed) continue;
    if (isCurrentYear(at)) {
      reading.note(
        `The header has more cells than ${sheet.place(row)}, which was read as a year in progress.`,
        "short year",
      );
      continue;
    }
    if (stopsIn(sheet, row)) throw cutOff(sheet, row);
    throw wrongWidth(sheet, row, `${needed} are needed`, "Give every column a cell, empty if the value is missing.");
  }
}
