import type { DataRow } from "./body.ts";
import { isWrittenDate } from "./date-spelling.ts";
import type { TimeAxis } from "./header.ts";
import { findColumn, isTimeRole, type Role, roleOf } from "./headings.ts";
import { isMissing, isNumber } from "./numbers.ts";
import { invalid, listSome, quote, type Reading } from "./reading.ts";
import { cell } from "./table.ts";

export interface Columns {
  /** Their cells, joined by colons, name a row's series. */
  names: number[];
  values: number[];
}

/** Columns that identify a series, from the one that names it best. */
const NAMING_ROLES: (Role | undefined)[] = ["series", "code", "name", "title", undefined, "areaName", "area"];
const SAMPLE_ROWS = 500;

export function timeColumns(time: TimeAxis): number[] {
  if (time.kind === "date") return [time.column];
  return time.kind === "across" ? [] : time.kind === "year by month" ? [time.year] : [time.year, time.month];
}

/** Decides from headings and cells which columns name a series and which hold values. */
export function classifyColumns(headings: string[], rows: DataRow[], time: TimeAxis, reading: Reading): Columns {
  const { options, notes } = reading;
  const roles = headings.map(roleOf);
  const chosenNames = chosen(headings, options.series_column, "series_column");
  const fixedValues =
    time.kind === "across"
      ? time.columns
      : time.kind === "year by month"
        ? [...time.months.keys()]
        : chosen(headings, options.value_column, "value_column");
  const taken = new Set([...timeColumns(time), ...(chosenNames ?? []), ...(fixedValues ?? [])]);
  const monthsAcross = time.kind === "across" || time.kind === "year by month";
  const stacked = time.kind === "across" || timesRepeat(rows);

  const identifiers: number[] = [];
  const numeric: number[] = [];
  const ignored: number[] = [];
  for (const [column, role] of roles.entries()) {
    if (taken.has(column) || isTimeRole(role) || role === "remark" || (monthsAcross && role === "summary")) continue;
    const sample = sampleOf(rows, column);
    if (headings[column] === "" && (sample.length === 0 || isRowNumber(rows, column))) continue;
    const numbers = role === "value" || sample.filter(isNumber).length * 2 >= sample.length;
    const constant = sample.length > 0 && sample.every((text) => text === sample[0]);
    const naming = role !== undefined && NAMING_ROLES.includes(role);
    if (naming && sample.length > 0 && (!numbers || stacked || (constant && role !== "area"))) identifiers.push(column);
    else if (numbers) numeric.push(column);
    else if ((stacked || constant) && !sample.every(isWrittenDate)) identifiers.push(column);
    else ignored.push(column);
  }

  const named = numeric.filter((column) => roles[column] === "value");
  const isLong = stacked || identifiers.some((column) => roles[column] === "series") || !!chosenNames;
  let values = fixedValues ?? (isLong && named.length > 0 ? named : numeric);
  if (stacked && !chosenNames) {
    // Codes such as 62 under an unknown heading: unlike values, they go on for months and tell the rows apart.
    const spare = numeric.filter((column) => !values.includes(column) || values.length > 1);
    const codes = spare.filter((column) => isCode(rows, column, identifiers, time.kind === "across"));
    if (codes.length < values.length || values !== numeric) {
      identifiers.push(...codes);
      values = values.filter((column) => !codes.includes(column));
    }
  }
  ignored.push(...numeric.filter((column) => !values.includes(column) && !identifiers.includes(column)));
  if (values.length === 0) {
    const suspect = ignored.at(-1) ?? identifiers.at(-1);
    const example = suspect === undefined ? "" : ` (${quote(headings[suspect])} has ${quote(cell(rows[0], suspect))})`;
    throw invalid(`No column holds numbers${example}. Correct them, or name the column with the option value_column.`);
  }
  if (ignored.length > 0 && !options.value_column) {
    notes.push(`Columns left out: ${listSome(ignored.map((column) => quote(headings[column])))}.`);
  }

  const names = chosenNames ?? namingColumns(identifiers, roles, rows);
  // One area or unit for the whole table adds nothing to columns that have names of their own.
  const selfNamed =
    !monthsAcross &&
    (values.length > 1 || (roles[values[0]] !== "value" && !NAMING_ROLES.slice(0, 4).includes(roles[names[0]])));
  return {
    names: !chosenNames && selfNamed && distinct(rows, names) === 1 && headings[values[0]] !== "" ? [] : names,
    values,
  };
}

function chosen(headings: string[], option: string | undefined, name: string): number[] | undefined {
  if (option === undefined) return undefined;
  return (headings.includes(option) ? [option] : option.split(",")).map((wanted) => {
    const column = findColumn(headings, wanted);
    if (column >= 0) return column;
    throw invalid(
      `The option ${name} names ${quote(wanted)}, but the columns are ${listSome(headings.map(quote), 20)}.`,
    );
  });
}

/** Cells from all over the column that are not missing. */
function sampleOf(rows: DataRow[], column: number): string[] {
  const present = rows.map((row) => cell(row, column)).filter((text) => !isMissing(text));
  const stride = Math.ceil(present.length / SAMPLE_ROWS);
  return present.filter((_, index) => index % stride === 0);
}

function distinct(rows: DataRow[], columns: number[], withTime = false): number {
  const keys = new Set<string>();
  for (const row of rows) keys.add(columns.reduce((key, at) => `${key}\n${cell(row, at)}`, withTime ? row.time : ""));
  return keys.size;
}

/** Whether series stand one below another, as opposed to a stray row being repeated. */
function timesRepeat(rows: DataRow[]): boolean {
  const first = new Map<string, DataRow>();
  let repeats = 0;
  for (const row of rows) {
    const earlier = first.get(row.time);
    if (!earlier) first.set(row.time, row);
    else if (earlier.cells.some((text, column) => text !== cell(row, column))) repeats++;
  }
  return repeats > 1 || (repeats === 1 && rows.length <= 3);
}

/** The index that pandas and R write. */
function isRowNumber(rows: DataRow[], column: number): boolean {
  return column === 0 && rows.every((row) => /^\d+$/.test(row.cells[0])) && distinct(rows, [0]) === rows.length;
}

function isCode(rows: DataRow[], column: number, identifiers: number[], oneRowASeries: boolean): boolean {
  if (!rows.every((row) => /^\d+$/.test(cell(row, column)))) return false;
  const all = [...identifiers, column];
  if (!oneRowASeries && distinct(rows, all) * 2 > rows.length) return false;
  return distinct(rows, all, true) >= 1.2 * distinct(rows, identifiers, true);
}

/** The column that names a series best, after as few others as it takes to keep different series apart. */
function namingColumns(identifiers: number[], roles: (Role | undefined)[], rows: DataRow[]): number[] {
  if (identifiers.length < 2) return identifiers;
  const rank = (column: number): number => (NAMING_ROLES.indexOf(roles[column]) + 1 || 5) - 1;
  const [main, ...rest] = identifiers.toSorted((a, b) => rank(a) - rank(b));
  // A title that was reworded over the years does not start a new series.
  const isRewording = (column: number): boolean =>
    (roles[column] === "title" || roles[column] === "name") &&
    distinct(rows, identifiers, true) ===
      distinct(
        rows,
        identifiers.filter((other) => other !== column),
        true,
      );
  const candidates = rest.filter((column) => !isRewording(column));
  candidates.sort((a, b) => Number(roles[b] === "areaName") - Number(roles[a] === "areaName"));
  const seriesCount = distinct(rows, [main, ...candidates]);
  const qualifiers: number[] = [];
  while (distinct(rows, [...qualifiers, main]) < seriesCount) {
    const counts = candidates.map((column) => distinct(rows, [...qualifiers, column, main]));
    qualifiers.push(candidates[counts.indexOf(Math.max(...counts))]);
  }
  return [...qualifiers, main];
}
