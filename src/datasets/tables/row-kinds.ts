import { isWithheld } from "../cells/numbers.ts";
import { isDateText } from "../cells/periods.ts";
import { isFootnote, isUnit } from "../cells/remarks.ts";
import { range } from "../collections.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import type { Header } from "./header.ts";
import { namedAxis } from "./named-axis.ts";
import { datesRows, timeColumns } from "./time-axis.ts";

/** Tests for the rows below a header. `texts` are the rows of text just above, and `previous` is the last data row. */
export interface RowKinds {
  /** As at the top of each printed page. */
  repeatsHeader(row: number): boolean;
  /** For a table whose rows have no date: whether the row is a series. */
  holdsValues(row: number, texts: number[]): boolean;
  /** Whether a row without a date has a number where the data has one. */
  hasNumbers(row: number, previous?: number): boolean;
  /** Whether such a row is a comment on the data, such as `Change on year`, and not data with a mistyped date. */
  isSummaryRow(row: number, texts: number[], previous?: number): boolean;
  mayBeTitle(row: number, texts: number[]): boolean;
  /** Whether a row with a year, or the word, in the place of a month heads the rows below it. */
  isYearHeading(row: number): boolean;
  hasOtherHeadings(row: number, previous: number): boolean;
  startsTable(row: number, texts: number[], previous?: number): boolean;
}

const COMPARISON = /change|total|average|growth|%|percent|minimum|maximum|year to date|\bytd\b/i;

export function rowKinds(sheet: Sheet, header: Header, options: DatasetOptions): RowKinds {
  const { axis, row: headerRow = -1 } = header;
  const dated = [...(axis.headings?.keys() ?? [])];
  const time = timeColumns(axis);
  const isOneRow = header.certain && header.bodyStart === headerRow + 1 && axis.yearRow === undefined;

  function isHeaderAgain(row: number): boolean {
    if (headerRow < 0 || sheet.id(row, 0) !== sheet.id(headerRow, 0)) return false;
    const width = Math.max(sheet.width(row), sheet.width(headerRow));
    for (let at = 1; at < width; at++) if (sheet.id(row, at) !== sheet.id(headerRow, at)) return false;
    return true;
  }

  const hasAnyNumber = (row: number): boolean =>
    time.some((at) => sheet.isNumber(row, at)) || sheet.cellsOf(row).some((cell) => sheet.isNumberIn(cell));
  const hasCorner = (row: number): boolean => sheet.id(row, 0) === sheet.id(headerRow, 0);
  const followsGap = (row: number, texts: number[]): boolean =>
    sheet.position(row) - sheet.position((texts[0] ?? row) - 1) > texts.length + 1;

  function valueColumns(row: number, previous?: number): number[] {
    if (axis.headings) return dated;
    const model = previous ?? row;
    return range(0, sheet.width(row)).filter(
      (at) => !time.includes(at) && at < sheet.width(model) && sheet.kind(model, at) !== "text",
    );
  }

  function isNumericHeader(row: number, texts: number[]): boolean {
    if (sheet.kind(row + 1, dated[0]) === "text" && namedAxis(sheet, row + 1, options)?.yearRow === row) return true;
    const isSetApart = hasCorner(row) || (texts.length > 0 && followsGap(row, texts));
    return isSetApart && sheet.isNumber(row, dated[0]) && namedAxis(sheet, row, options) !== undefined;
  }

  function holdsValues(row: number, texts: number[]): boolean {
    const numbers = dated.filter((column) => sheet.isNumber(row, column)).length;
    const marks = dated.filter((at) => sheet.kind(row, at) === "missing" || isWithheld(sheet.text(row, at))).length;
    const isFull = 2 * (numbers + marks) >= dated.length;
    if (!isFull && (numbers === 0 || isFootnote(sheet.text(row, 0)))) return false;
    // A title or a footnote that was split at its commas can have a number in a month's column.
    const isShort = sheet.origin.separator !== undefined && 2 * sheet.width(row) <= (dated.at(-1) as number);
    if (isShort && (texts.length > 0 || sheet.followsBlankRow(row))) return false;
    return !isDateText(sheet.text(row, 0)) && !isNumericHeader(row, texts);
  }

  function hasOtherHeadings(row: number, previous: number): boolean {
    if (isFootnote(sheet.text(row, 0)) || !sheet.row(row).slice(1).some(Boolean)) return false;
    const cells = valueColumns(row, previous)
      .filter((at) => axis.headings || sheet.isNumber(previous, at))
      .map((at) => sheet.text(row, at))
      .filter((text) => text !== "" && !isUnit(text));
    return axis.headings ? new Set(cells).size > 1 && sheet.id(row, 0) !== 0 : cells.length > 0;
  }

  function startsTable(row: number, texts: number[], previous?: number): boolean {
    if (isHeaderAgain(row) || namedAxis(sheet, row, options)) return true;
    if (!datesRows(axis) && (isNumericHeader(row, texts) || (isDateText(sheet.text(row, 0)) && sheet.isNumber(row, 1))))
      return true;
    if (previous === undefined || sheet.isNumber(row, 0) || !hasOtherHeadings(row, previous)) return false;
    const hasText = valueColumns(row, previous).some((at) => sheet.kind(row, at) === "text");
    if (!hasText) return !header.certain && hasCorner(row) && followsGap(row, texts);
    return followsGap(row, texts) || hasCorner(row) || (!header.certain && sheet.id(row, 0) === 0);
  }

  return {
    repeatsHeader: (row) => isOneRow && isHeaderAgain(row),
    holdsValues,
    hasNumbers: (row, previous) =>
      valueColumns(row, previous).some((at) => sheet.isNumber(row, at)) && sheet.width(row) > 1,
    isSummaryRow(row, texts, previous) {
      const label = time.map((column) => sheet.text(row, column)).join(" ");
      if (previous === undefined) return false;
      const isBelowNotes = texts.some((text) => isFootnote(sheet.text(text, 0)));
      return COMPARISON.test(label) || (followsGap(row, texts) && (isBelowNotes || /^\D+$/.test(label.trim())));
    },
    isYearHeading: (row) =>
      (!!axis.lacksYear && sheet.filled(row).length === 1) ||
      ((axis.layout === "month-by-year" || !hasAnyNumber(row)) && namedAxis(sheet, row, options) !== undefined),
    mayBeTitle: (row, texts) => texts.length > 0 || sheet.followsBlankRow(row) || sheet.text(row, 0).endsWith(":"),
    hasOtherHeadings,
    startsTable,
  };
}
