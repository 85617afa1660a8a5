import { isQuarter, isWrittenDate, monthOfYear, wholeNumber, yearOf } from "./date-spelling.ts";
import { findColumn, isTimeRole, roleOf } from "./headings.ts";
import { checkLimit, DATASET_LIMITS } from "./limits.ts";
import { isNamingRole } from "./naming.ts";
import { isNumber } from "./numbers.ts";
import type { DatasetOptions } from "./options.ts";
import { cell, type Row } from "./table.ts";

/** Where a table says which month a value belongs to. */
export type TimeAxis =
  | { kind: "date"; column: number; counters: boolean }
  | { kind: "year and month"; year: number; month: number }
  | { kind: "year by month"; year: number; months: Map<number, number> }
  | { kind: "across"; columns: number[] };

export interface Header {
  /** Missing where the file starts with its data. */
  row?: Row;
  /** Index of the first row below the header. */
  bodyStart: number;
  time: TimeAxis;
  /** The headings name the time axis; it was not guessed from the cells below them. */
  certain: boolean;
}

/** The columns whose cells date a row. */
export function timeColumns(time: TimeAxis): number[] {
  if (time.kind === "date") return [time.column];
  return time.kind === "across" ? [] : time.kind === "year by month" ? [time.year] : [time.year, time.month];
}

/** The columns that are headed by a month, in a table that has such. */
export function monthColumns(time: TimeAxis): number[] | undefined {
  return time.kind === "across" ? time.columns : time.kind === "year by month" ? [...time.months.keys()] : undefined;
}

const MOST_TITLE_ROWS = 100;
const ROWS_TO_LOOK_AHEAD = 12;

/** Skips titles to the first row whose headings fit the rows below it. */
export function findHeader(rows: readonly Row[], options: DatasetOptions): Header | undefined {
  let found: Header | undefined;
  for (const [index, row] of topRows(rows).entries()) {
    // A title such as "Date, 5 May" can pass for a header, so the last candidate above the data wins.
    if (found && (found.time.kind === "across" || hasTime(row, found.time))) break;
    const time = namedAxis(row, rows.slice(index + 1, index + 1 + ROWS_TO_LOOK_AHEAD), options);
    if (time) found = { row, bodyStart: index + 1, time, certain: true };
  }
  return found ?? (options.date_column ? undefined : guessHeader(rows));
}

/** Where a header may stand. Titles are short, so the search ends soon among wide rows. */
export function topRows(rows: readonly Row[]): Row[] {
  const top: Row[] = [];
  let cells = 0;
  for (const row of rows.slice(0, MOST_TITLE_ROWS)) {
    checkLimit(row.cells.length - 1, "series", "columns");
    if (cells > 2 * DATASET_LIMITS.series) break;
    cells += row.cells.filter((text) => text !== "").length;
    top.push(row);
  }
  return top;
}

/** Also quarters and bare years, so that they get a message of their own. */
export function looksLikeTime(text: string): boolean {
  return wholeNumber(text) !== undefined || isQuarter(text) || isWrittenDate(text);
}

function hasTime(row: Row, time: Exclude<TimeAxis, { kind: "across" }>): boolean {
  return time.kind === "date" ? looksLikeTime(cell(row, time.column)) : yearOf(cell(row, time.year)) !== undefined;
}

function namedAxis(row: Row, below: Row[], options: DatasetOptions): TimeAxis | undefined {
  if (row.cells.length < 2) return undefined;
  const holds = (column: number, test: (text: string) => unknown): boolean =>
    column >= 0 && below.some((next) => next.cells.length > 1 && test(cell(next, column)));
  if (options.date_column) {
    const column = findColumn(row.cells, options.date_column);
    return column < 0 ? undefined : { kind: "date", column, counters: roleOf(row.cells[column]) === "counter" };
  }

  const roles = row.cells.map(roleOf);
  const year = roles.findIndex((role, column) => role === "year" && holds(column, yearOf));
  const isMonthOrPeriod = (text: string): boolean => !!monthOfYear(text) || /^[mqsa]\d\d?$/i.test(text);
  const month = roles.findIndex((role, column) => role === "month" && holds(column, isMonthOrPeriod));
  if (year >= 0 && month >= 0) return { kind: "year and month", year, month };

  const months = monthHeadings(row);
  // Industry codes have four digits too.
  const mayBeYears = (column: number): boolean =>
    !months?.has(column) && !isNamingRole(roles[column]) && holds(column, yearOf);
  const yearColumn = year >= 0 || !months ? year : row.cells.findIndex((_, column) => mayBeYears(column));
  if (months && yearColumn >= 0) return { kind: "year by month", year: yearColumn, months };

  for (const wanted of ["counter", "date", "month"]) {
    const column = roles.findIndex((role, at) => role === wanted && holds(at, looksLikeTime));
    if (column >= 0) return { kind: "date", column, counters: wanted === "counter" };
  }
  if (year >= 0) {
    const quarter = row.cells.findIndex((_, column) => holds(column, isQuarter));
    return { kind: "date", column: quarter >= 0 ? quarter : (dateColumn(below[0]) ?? year), counters: false };
  }

  const columns = row.cells.flatMap((text, column) => (isDateCell(text) || isQuarter(text) ? [column] : []));
  const isAcross = columns.length >= 3 && !roles.some(isTimeRole) && columns.some((column) => holds(column, isNumber));
  return isAcross && !holds(columns[0], isDateCell) ? { kind: "across", columns } : undefined;
}

/** Column to month, where the headings are months. Bare numbers could name series, so they count only as a full set. */
function monthHeadings(row: Row): Map<number, number> | undefined {
  const months = new Map<number, number>();
  for (const [column, heading] of row.cells.entries()) {
    const month = monthOfYear(heading);
    if (month) months.set(column, month);
  }
  const named = [...months.keys()].every((column) => !isNumber(row.cells[column]));
  const dated = row.cells.some((heading) => roleOf(heading) !== "year" && isTimeRole(roleOf(heading)));
  return (named ? months.size >= (dated ? 12 : 2) : !dated && new Set(months.values()).size === 12)
    ? months
    : undefined;
}

function isDateCell(text: string): boolean {
  return !isNumber(text) && isWrittenDate(text);
}

function dateColumn(row: Row | undefined): number | undefined {
  const column = row?.cells.findIndex((text) => isDateCell(text) || isQuarter(text)) ?? -1;
  return column >= 0 ? column : undefined;
}

/** Month counters and `201501` are numbers like any other, but for going up by one from row to row. */
function countingColumn(row: Row, next: Row | undefined): number | undefined {
  const column = row.cells.findIndex(
    (text, at) => /^(2[2-5]\d{3}|(19|20)\d{4})$/.test(text) && next && Number(cell(next, at)) === Number(text) + 1,
  );
  return column >= 0 ? column : undefined;
}

/** Without a known heading, the data starts at the first date beside a number, and the header is the row above. */
function guessHeader(rows: readonly Row[]): Header | undefined {
  for (const [index, row] of topRows(rows).entries()) {
    const next = rows[index + 1];
    const column = dateColumn(row) ?? countingColumn(row, next);
    if (column === undefined || row.cells.length < 2 || (next && !looksLikeTime(cell(next, column)))) continue;
    let bodyStart = index;
    while (isFull(rows[bodyStart - 2]) && isBadlyDated(rows[bodyStart - 1], row, column)) bodyStart--;
    const time: TimeAxis = { kind: "date", column, counters: false };
    return { row: isFull(rows[bodyStart - 1]) ? rows[bodyStart - 1] : undefined, bodyStart, time, certain: false };
  }
  return undefined;
}

function isFull(row: Row | undefined): boolean {
  return !!row?.cells.slice(1).some((text) => text !== "");
}

/** A row that is like the data but for its date must not pass for the header. */
function isBadlyDated(row: Row, data: Row, dateColumn: number): boolean {
  return data.cells.every((text, at) =>
    at === dateColumn ? cell(row, at) !== "" : isNumber(text) === isNumber(cell(row, at)),
  );
}
