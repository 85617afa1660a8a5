import { createRequire } from "node:module";
import type { CellObject, WorkBook, WorkSheet } from "@e965/xlsx";
import { memoized } from "../collections.ts";
import { unreadable } from "../errors.ts";
import { checkLimit } from "../limits.ts";
import { Sheet } from "../sheet.ts";

type SheetJs = typeof import("@e965/xlsx");

/** Stands in a cell whose formula was saved without its result, so that the cell cannot pass for an empty one. */
export const UNCALCULATED = "#UNCALCULATED";

const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };

/** Loaded on first use, since most commands never meet a workbook. */
function sheetJs(): SheetJs {
  return createRequire(import.meta.url)("@e965/xlsx");
}

function parse(bytes: Buffer): WorkBook {
  try {
    return sheetJs().read(bytes, { dense: true, cellNF: true, cellText: false, cellHTML: false, sheetStubs: true });
  } catch (error) {
    if (/password|encrypt/i.test((error as Error).message)) {
      throw unreadable("The Excel workbook has a password. Save a copy without it.");
    }
    throw unreadable(
      "The file is a damaged Excel workbook, or another kind of document. Save it again as .xlsx or CSV.",
    );
  }
}

/** Excel keeps 15 digits, and shows 15.600000000000001 as 15.6. */
function digits(value: number): string {
  return String(Number(value.toPrecision(15)));
}

/** Adds cells as a person sees them, but with all their digits and with dates as `2015-01-31`. */
function cellWriter(epoch: number): (sheet: Sheet, cell: CellObject | undefined) => void {
  const isDateFormat = memoized((format: string): boolean => sheetJs().SSF.is_date(format) && /[dy]|mmm/i.test(format));
  return (sheet, cell) => {
    const format = String(cell?.z ?? "");
    if (!cell) sheet.addText("");
    else if (cell.t === "e") sheet.addText(sheetJs().utils.format_cell(cell) || "#ERROR");
    else if (cell.t === "z" || cell.v === undefined) sheet.addText(cell.f ? UNCALCULATED : "");
    else if (typeof cell.v !== "number") sheet.addText(String(cell.v));
    else if (isDateFormat(format) && cell.v > 0 && cell.v < 2_958_466) {
      sheet.addText(new Date(epoch + Math.round(cell.v * 86_400) * 1000).toISOString().slice(0, 10));
    } else if (/^0{2,}$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0) {
      sheet.addText(String(cell.v).padStart(format.length, "0"));
    } else if (/[0#] ?%/.test(format)) sheet.addNumber(`${digits(100 * cell.v)}%`);
    else sheet.addNumber(digits(cell.v));
  };
}

/** A cell that is merged downwards holds for each of its rows. One that is merged across stays in its first column. */
function fillMergedRows(worksheet: WorkSheet, rows: CellObject[][]): void {
  let filled = 0;
  for (const { s: first, e: last } of worksheet["!merges"] ?? []) {
    for (let row = first.r + 1; row <= Math.min(last.r, rows.length - 1); row++) {
      checkLimit(++filled, "cells");
      const hasOwnCells = rows[row]?.some((cell) => cell?.v !== undefined);
      if (hasOwnCells && rows[first.r]?.[first.c]) rows[row][first.c] = rows[first.r][first.c];
    }
  }
}

/** The sheets of an `.xlsx` or `.xls` workbook. Formulas give the values that were saved with them. */
export function workbookSheets(bytes: Buffer, file: string | undefined): Sheet[] {
  const workbook = parse(bytes);
  const addCell = cellWriter(EPOCHS[workbook.Workbook?.WBProps?.date1904 ? 1904 : 1900]);
  let cells = 0;
  return workbook.SheetNames.map((name) => {
    const worksheet = workbook.Sheets[name];
    if (!worksheet) throw unreadable(`The sheet ${JSON.stringify(name)} is damaged. Save the workbook again.`);
    const rows: CellObject[][] = worksheet["!data"] ?? [];
    fillMergedRows(worksheet, rows);
    const sheet = new Sheet({ unit: "row", name, file });
    rows.forEach((row, at) => {
      cells += row.length;
      checkLimit(cells, "cells");
      const width = row.findLastIndex((cell) => cell?.v !== undefined || cell?.f !== undefined) + 1;
      for (let column = 0; column < width; column++) addCell(sheet, row[column]);
      sheet.endRow(at + 1);
    });
    return sheet.finish();
  });
}
