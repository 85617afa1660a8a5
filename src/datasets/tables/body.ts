import { invalid } from "../../input/errors.ts";
import { isSummary, type Period } from "../cells/periods.ts";
import { isFootnote } from "../cells/remarks.ts";
import { entryOf, range } from "../collections.ts";
import type { Ledger } from "../ledger.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Sheet } from "../sheet.ts";
import type { Header } from "./header.ts";
import { type RowKinds, rowKinds } from "./row-kinds.ts";
import { rowTimer } from "./row-time.ts";
import { checkNotCutOff } from "./shape-checks.ts";
import { datesRows, timeColumns } from "./time-axis.ts";

/** Data rows that follow the same rows of text, such as the name of an area. */
export interface Section {
  /** An index into the body's rows. */
  from: number;
  titleRows: number[];
}

export interface Body {
  /** The rows that hold data. */
  rows: number[];
  /** For each of them, an index into `times`. */
  timeOf: number[];
  /** The different dates, or parts of a month counter that the columns complete, each with the first row that has it. */
  times: { time: string | number; row: number }[];
  sections: Section[];
  /** The first row for a quarter or, failing that, for another period longer than a month. */
  longer?: { row: number; period: Period };
  /** The row where the next table's titles may start. */
  end: number;
}

export const LONGER_PERIODS = "in rows for whole years or other periods";
export const NOT_DATA = "in rows that are not data";

/** Finds a table's data rows and its end. Totals, footnotes and longer periods are left out; a bad date is an error. */
export function readBody(sheet: Sheet, header: Header, ledger: Ledger, reading: Reading): Body {
  const body: Body = { rows: [], timeOf: [], times: [], sections: [], end: sheet.rowCount };
  const { axis } = header;
  const timer = rowTimer(sheet, header, reading);
  const kinds = rowKinds(sheet, header, reading.options);
  const timeIndexes = new Map<string | number, number>();
  const leaveOut = (row: number): void => ledger.leaveOut(sheet.cellsOf(row), NOT_DATA, sheet.cite(row));
  /** The rows of text since the last row of numbers. They title a section or the next table, or are footnotes. */
  let texts: number[] = [];
  /** A row with numbers but no date, which is an error unless it turns out to be among the next table's titles. */
  let undated: number | undefined;
  let oddRows = 0;

  function addData(row: number, time: string | number): void {
    if (undated !== undefined) throw undatedRow(sheet, header, undated);
    if (texts.length > 0 || body.rows.length === 0) {
      if (body.rows.length > 0) checkSameColumns(texts, sheet, kinds, body);
      body.sections.push({ from: body.rows.length, titleRows: texts });
      for (const text of texts) {
        if (isFootnote(sheet.text(text, 0))) leaveOut(text);
        else
          reading.note(`${sheet.cite(text)} has no values, and was read as the title of the rows below it.`, "section");
      }
      texts = [];
    }
    body.rows.push(row);
    body.timeOf.push(timeIndexes.get(time) ?? entryOf(timeIndexes, time, () => body.times.push({ time, row }) - 1));
  }

  let lastWithNumbers = header.bodyStart - 1;
  for (let row = header.bodyStart; row < sheet.rowCount; row++) {
    const previous = body.rows.at(-1);
    if (texts.length === 0 && kinds.repeatsHeader(row)) {
      ledger.useRow(row);
      continue;
    }
    const time = datesRows(axis) ? timer(row) : kinds.holdsValues(row, texts) ? 0 : undefined;
    if (typeof time === "object" && !kinds.isYearHeading(row)) {
      if (!body.longer || (time.period === "quarter" && body.longer.period !== "quarter"))
        body.longer = { row, period: time.period };
      const example = (): string => sheet.cite(row, timeText(sheet, header, row));
      ledger.leaveOut(sheet.cellsOf(row), LONGER_PERIODS, example);
      lastWithNumbers = row;
      continue;
    }
    // A spreadsheet's last row may add up the month counters too.
    const isLastTotal = row === sheet.rowCount - 1 && sheet.isNumber(row, axis.date ?? -1) && isTotal(sheet, row, body);
    if (time !== undefined && typeof time !== "object" && !isLastTotal) {
      addData(row, time);
      lastWithNumbers = row;
      continue;
    }
    if (kinds.startsTable(row, texts, previous)) {
      body.end = Math.max(lastWithNumbers + 1, texts[0] ?? row);
      texts = texts.filter((text) => text < body.end);
      break;
    }
    checkNotCutOff(sheet, row, previous);
    checkLimit(++oddRows, "oddRows", "rows that are not data");
    if (!datesRows(axis) || !kinds.hasNumbers(row, previous) || isFootnote(sheet.text(row, 0))) texts.push(row);
    else if (isTotal(sheet, row, body) || kinds.isSummaryRow(row, texts, previous)) leaveOut(row);
    else if (kinds.mayBeTitle(row, texts)) {
      undated ??= row;
      texts.push(row);
    } else throw undatedRow(sheet, header, row);
  }
  if (undated !== undefined && body.end === sheet.rowCount) throw undatedRow(sheet, header, undated);
  texts.forEach(leaveOut);
  return body;
}

/** A series that is called Total has other rows close by. */
function isTotal(sheet: Sheet, row: number, { rows }: Body): boolean {
  const column = sheet.row(row).findIndex(isSummary);
  return column >= 0 && rows.slice(-500).every((before) => sheet.id(before, column) !== sheet.id(row, column));
}

/** Data after a row that looks like other headings may belong to other series. */
function checkSameColumns(texts: number[], sheet: Sheet, kinds: RowKinds, { rows }: Body): void {
  const headings = texts.find((row) => kinds.hasOtherHeadings(row, rows[rows.length - 1]));
  if (headings === undefined) return;
  throw invalid(
    `${sheet.cite(headings)} stands between data rows but is not data. Remove it or, if a second table starts ` +
      "there, put an empty row above it and head its dates as the first table does.",
  );
}

export function timeText(sheet: Sheet, { axis }: Header, row: number): string {
  return timeColumns(axis)
    .map((column) => sheet.text(row, column))
    .join(" ")
    .trim();
}

function undatedRow(sheet: Sheet, header: Header, row: number): Error {
  const text = timeText(sheet, header, row);
  if (text === "") return invalid(`${sheet.cite(row)} has no date. Add it, or remove the row.`);
  const wanted =
    { "year-by-month": "a year with four digits", qcew: "a year and a quarter from 1 to 4" }[
      header.axis.layout as string
    ] ?? "a month, such as 2015-01";
  return invalid(
    `${sheet.cite(row, text)} is not ${wanted}. The models need monthly data: correct the date, or remove the row.`,
  );
}

/** For each data row, the index of its section. */
export function sectionIndexes({ rows, sections }: Body): Int32Array {
  const indexes = new Int32Array(rows.length);
  for (const at of range(0, sections.length)) indexes.fill(at, sections[at].from, sections[at + 1]?.from);
  return indexes;
}
