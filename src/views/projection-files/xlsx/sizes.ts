import type { Column, RowLook } from "./table.ts";

/** In points. */
export const LINE_HEIGHT = 13.5;
/** Excel's limit. */
const TALLEST_ROW = 409;
/** Widths are in characters. */
const DEFAULT_WIDEST = 40;
const INDENT_WIDTH = 1.5;
const PADDING = 2;
const FILTER_BUTTON = 2;
/** A width counts digits, and the letters of plain text are narrower. */
const LETTERS_PER_DIGIT = 1.12;

const indentOf = <Row>({ indented }: Column<Row>, { level = 0 }: RowLook): number =>
  indented ? INDENT_WIDTH * level : 0;

/** A number that does not fit would show as ####, so a column of numbers fits its longest. Text wraps instead. */
export function widthOf<Row>(column: Column<Row>, rows: readonly Row[], look: (row: Row) => RowLook): number {
  const { heading, cell, format, widest = DEFAULT_WIDEST } = column;
  let [longestText, largest] = [0, 0];
  for (const row of rows) {
    const value = cell(row);
    if (typeof value === "number" && Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
    if (typeof value === "string") longestText = Math.max(longestText, value.length + indentOf(column, look(row)));
  }
  const longestHeading = Math.max(...heading.split("\n").map((line) => line.length));
  if (format === undefined) return Math.max(Math.min(longestText, widest), longestHeading + FILTER_BUTTON) + PADDING;
  const digits = Math.round(format.includes("%") ? 100 * largest : largest).toLocaleString("en-US").length;
  const decimals = /\.0+%?/.exec(format)?.[0].length ?? 0;
  return Math.min(Math.max(digits + decimals + 1, longestHeading), DEFAULT_WIDEST) + PADDING;
}

/** About how many lines a text wraps to. Not every spreadsheet makes a row taller by itself. */
export function linesOf<Row>(text: string, column: Column<Row>, width: number, look: RowLook): number {
  const room = Math.max(width - PADDING - indentOf(column, look), 1) * (look.bold ? 1 : LETTERS_PER_DIGIT);
  let lines = 0;
  for (const paragraph of text.split("\n")) {
    let used = -1;
    lines++;
    for (const word of paragraph.split(" ")) {
      if (used > 0 && used + 1 + word.length > room) [lines, used] = [lines + 1, -1];
      used += 1 + word.length;
      for (; used > room; used -= room) lines++;
    }
  }
  return lines;
}

export const heightOf = (lines: number): number => Math.min(LINE_HEIGHT * lines, TALLEST_ROW);
