import type { DataRow } from "./body.ts";
import { isWrittenDate } from "./date-spelling.ts";
import { monthColumns, type TimeAxis, timeColumns } from "./header.ts";
import { findColumn, isTimeRole, roleOf } from "./headings.ts";
import { distinct, isNamingRole, MOST_IDENTIFIERS, namingColumns } from "./naming.ts";
import { isMissing, isNumber } from "./numbers.ts";
import { invalid, listSome, quote, type Reading } from "./reading.ts";
import { cell } from "./table.ts";

export interface Columns {
  /** Their cells, joined by colons, name a row's series. */
  names: number[];
  values: number[];
}

type Kind = "identifier" | "numbers" | "other" | "nothing";

const SAMPLE_ROWS = 500;
const INDEX_HEADING = /^(index|level_0|X(\.\d)?|\.{3}1)$/;
/** A column of these does not tell series apart. */
const REVISION = /^(prelim(inary)?|provisional|final|revised)$/i;

/** Decides from headings and cells which columns name a series and which hold values. */
export function classifyColumns(headings: string[], rows: DataRow[], time: TimeAxis, reading: Reading): Columns {
  const { options, notes } = reading;
  const roles = headings.map(roleOf);
  const months = monthColumns(time);
  const chosenNames = chosen(headings, options.series_column, "series_column");
  const fixedValues = months ?? chosen(headings, options.value_column, "value_column");
  const taken = new Set([...timeColumns(time), ...(chosenNames ?? []), ...(fixedValues ?? [])]);
  const stacked = time.kind === "across" || timesRepeat(rows);

  const kinds: Record<Kind, number[]> = { identifier: [], numbers: [], other: [], nothing: [] };
  for (const [column, heading] of headings.entries()) {
    if (taken.has(column) || (months && roles[column] === "summary")) continue;
    kinds[kindOf(heading, rows, column, stacked)].push(column);
  }

  const named = kinds.numbers.filter((column) => roles[column] === "value");
  const isLong = stacked || !!chosenNames || kinds.identifier.some((column) => roles[column] === "series");
  const likelyValues = fixedValues ?? (isLong && named.length > 0 ? named : kinds.numbers);
  const spare = kinds.numbers.filter((column) => column !== likelyValues.at(-1) || likelyValues.length > 1);
  const mayBeCodes = stacked && !chosenNames ? spare.slice(0, MOST_IDENTIFIERS) : [];
  const found = mayBeCodes.filter((column) => isCode(rows, column, kinds.identifier, time.kind === "across"));
  const codes = likelyValues.every((column) => found.includes(column)) ? [] : found;
  const values = likelyValues.filter((column) => !codes.includes(column));
  const used = new Set([...values, ...codes]);
  const ignored = [...kinds.other, ...kinds.numbers.filter((column) => !used.has(column))];

  if (values.length === 0) {
    const suspect = ignored.at(-1) ?? kinds.identifier.at(-1);
    const example = suspect === undefined ? "" : ` (${quote(headings[suspect])} has ${quote(cell(rows[0], suspect))})`;
    throw invalid(`No column holds numbers${example}. Correct them, or name the column with the option value_column.`);
  }
  const amongMonths = months && ignored.find((column) => column > months[0] && column < months[months.length - 1]);
  if (amongMonths) {
    throw invalid(
      `The heading ${quote(headings[amongMonths])} stands among months but is not one. Correct it, or remove the column.`,
    );
  }
  if (ignored.length > 0 && !options.value_column) {
    notes.push(`Columns left out: ${listSome(ignored.map((column) => quote(headings[column])))}.`);
  }
  if (chosenNames) return { names: chosenNames, values };

  const names = namingColumns([...kinds.identifier, ...codes], roles, rows);
  // One area or unit for the whole table adds nothing to columns that have names of their own.
  const isContext = [undefined, "area", "areaName"].includes(roles[names[0]]);
  const hasOwnName = headings[values[0]] !== "" && (values.length > 1 || (roles[values[0]] !== "value" && isContext));
  return { names: !months && hasOwnName && distinct(rows, names) === 1 ? [] : names, values };
}

/** `stacked` says that the table has several rows a month, so that something must tell them apart. */
function kindOf(heading: string, rows: DataRow[], column: number, stacked: boolean): Kind {
  const role = roleOf(heading);
  const sample = sampleOf(rows, column);
  if ((heading === "" && sample.length === 0) || isRowNumber(heading, rows, column)) return "nothing";
  if (role === undefined && sample.length > 0 && sample.every((text) => REVISION.test(text))) return "other";
  const numbers = role === "value" || sample.filter(isNumber).length * 2 >= sample.length;
  if (isTimeRole(role) || role === "remark") return numbers && sample.length > 0 ? "other" : "nothing";
  const constant = sample.length > 0 && sample.every((text) => text === sample[0]);
  if (isNamingRole(role) && sample.length > 0 && (!numbers || stacked || (constant && role !== "area")))
    return "identifier";
  if (numbers) return "numbers";
  return (stacked || constant) && !sample.every(isWrittenDate) ? "identifier" : "other";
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

/** The index that pandas and R write, also after tables were joined or the file was read and written again. */
function isRowNumber(heading: string, rows: DataRow[], column: number): boolean {
  const isBare = heading === "" && column === 0;
  if (!isBare && !INDEX_HEADING.test(heading)) return false;
  if (!rows.every((row) => /^\d+$/.test(cell(row, column)))) return false;
  if (isBare && distinct(rows, [0]) === rows.length) return true;
  const steps = rows.filter(
    (row, at) => at > 0 && Number(cell(row, column)) === Number(cell(rows[at - 1], column)) + 1,
  );
  const countsWithinMonth = steps.some((row) => rows[0].time === row.time) && isBare;
  return Number(cell(rows[0], column)) <= 1 && steps.length >= 0.8 * (rows.length - 1) && !countsWithinMonth;
}

function isCode(rows: DataRow[], column: number, identifiers: number[], oneRowASeries: boolean): boolean {
  if (!rows.every((row) => /^\d+$/.test(cell(row, column)))) return false;
  const all = [...identifiers, column];
  if (!oneRowASeries && distinct(rows, all) * 2 > rows.length) return false;
  return distinct(rows, all, true) >= 1.2 * distinct(rows, identifiers, true);
}
