import { isWrittenDate } from "../cells/date-spelling.ts";
import {
  findColumn,
  isCodeHeading,
  isDimension,
  isFlagHeading,
  isNamingRole,
  isTimeRole,
  roleOf,
} from "../cells/headings.ts";
import { range } from "../collections.ts";
import { ambiguous, choicesOf, invalid, NoSeriesError } from "../errors.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import { listSome, quote } from "../words.ts";
import { type Body, sectionIndexes } from "./body.ts";
import { type Profile, profileOf } from "./column-profile.ts";
import { type Grouping, groupCount, groupRows, idsOf, isWrittenOnce, pairCount } from "./grouping.ts";
import type { Header } from "./header.ts";
import { datesRows, timeColumns } from "./time-axis.ts";

export interface Columns {
  /** Their cells say which series a row belongs to. */
  labels: number[];
  /** Those of the labels that only describe a series, unless nothing else tells two series apart. */
  minor: Set<number>;
  values: number[];
  /** Neither of these, nor part of the time axis. */
  others: number[];
}

type Kind = "label" | "minor" | "numbers" | "other";

interface Data {
  sheet: Sheet;
  rows: number[];
  /** Rows with the same time in the same section. */
  byTime: Grouping;
  /** Several rows have one time, so that something must tell them apart. */
  stacked: boolean;
}

const MOST_LABELS = 20;
const INDEX_HEADING = /^(index|level_0|X(\.\d)?|\.{3}1)$/;
const REVISION = /^([([]?[prf][)\]]?|prelim(inary|\.)?|provisional|final|revised)$/i;
const MARK = /^([([]?[a-z]{1,3}[)\]]?|\*+)$/i;

/** Decides from headings and cells which columns name a series and which hold values. */
export function classifyColumns(
  sheet: Sheet,
  { axis, headings }: Header,
  body: Body,
  options: DatasetOptions,
): Columns {
  const { rows } = body;
  const dated = axis.headings && [...axis.headings.keys()];
  const chosenLabels = chosen(headings, options, "series_column");
  const fixedValues = dated ?? chosen(headings, options, "value_column");
  const taken = new Set([...timeColumns(axis), ...(chosenLabels ?? []), ...(fixedValues ?? [])]);
  const byTime = groupRows([body.timeOf, sectionIndexes(body)], rows.length);
  const isRowPerSeries = !datesRows(axis) || axis.layout === "qcew";
  const data = { sheet, rows, byTime, stacked: isRowPerSeries || timesRepeat(sheet, rows, byTime) };
  const width = rows.reduce((most, row) => Math.max(most, sheet.width(row)), headings.length);
  const free = range(0, width).filter((column) => !taken.has(column));

  const kinds: Record<Kind, number[]> = { label: [], minor: [], numbers: [], other: [] };
  for (const column of free) {
    const heading = headings[column] ?? "";
    // A column without a heading among or after the months holds their flags or sums.
    const isBesideMonths = dated && heading === "" && column > dated[0] && dated[0] > 0;
    kinds[isBesideMonths ? "other" : kindOf(data, column, heading, !!dated)].push(column);
  }

  const roleAt = (column: number) => roleOf(headings[column] ?? "");
  const named = kinds.numbers.filter((column) => roleAt(column) === "value");
  const hasNumbers = (column: number): boolean => rows.some((row) => sheet.isNumber(row, column));
  const isLong = data.stacked || !!chosenLabels || kinds.label.some((column) => roleAt(column) === "series");
  const likelyValues =
    fixedValues ??
    (named.length === 0
      ? kinds.numbers
      : isLong
        ? named
        : kinds.numbers.filter((column) => named.includes(column) || hasNumbers(column)));
  const spare = kinds.numbers.filter((column) => column !== likelyValues.at(-1) || likelyValues.length > 1);
  const mayBeCodes =
    data.stacked && !chosenLabels && axis.layout !== "qcew"
      ? spare.filter((column) => !dated || column < dated[0] || dated[0] === 0).slice(0, MOST_LABELS)
      : [];
  const found = codeColumns(data, mayBeCodes, [...kinds.label, ...kinds.minor], !datesRows(axis));
  const codes = likelyValues.every((column) => found.includes(column)) ? [] : found;
  const values =
    fixedValues ??
    withoutConstants(
      data,
      likelyValues.filter((column) => !codes.includes(column)),
    );
  if (values.length === 0) throw noNumbers(data, headings, [...kinds.label, ...kinds.other]);

  const labels = chosenLabels ?? [...kinds.label, ...codes, ...kinds.minor];
  if (labels.length > MOST_LABELS) {
    throw ambiguous(
      `${labels.length} columns could name the series. Choose among them with the option series_column.`,
      {
        text: "Which column names the series?",
        option: "series_column",
        choices: choicesOf(labels.map((column) => headings[column] ?? "")),
      },
    );
  }
  const used = new Set([...labels, ...values]);
  return { labels, minor: new Set(kinds.minor), values, others: free.filter((column) => !used.has(column)) };
}

function kindOf(data: Data, column: number, heading: string, monthsAcross: boolean): Kind {
  const { sheet, rows, stacked } = data;
  const role = roleOf(heading);
  const profile = profileOf(sheet, rows, column);
  const { counts, present, examples, isNumeric, isConstant } = profile;
  if ((heading === "" && present === 0) || isRowNumber(data, column, heading)) return "other";
  if (isTimeRole(role) || isFlagHeading(heading) || (monthsAcross && role === "summary")) return "other";
  if (role === undefined && present > 0 && !isDimension(heading) && holdsFlags(data, column, profile)) return "other";
  const numbers =
    role === "value" || isNumeric || (!stacked && !isConstant && 2 * (counts.number + counts.graded) >= present);
  if (isNamingRole(role) && present > 0 && (!numbers || stacked || (isConstant && role !== "area"))) return "label";
  if (numbers) return present > 0 && isCodeHeading(heading) && (stacked || isConstant) ? "minor" : "numbers";
  if (examples.every(isWrittenDate) || !(stacked || isConstant)) return "other";
  const isRowId =
    groupCount(data.byTime) >= 3 && examples.length > 10 && new Set(idsOf(sheet, rows, column)).size === rows.length;
  return isRowId ? "other" : "label";
}

/** Flags are words such as `provisional`, or a few letters that only some rows have. */
function holdsFlags({ sheet, rows }: Data, column: number, { counts, examples }: Profile): boolean {
  if (examples.every((text) => REVISION.test(text))) return true;
  if (counts.blank === 0 || !examples.every((text) => MARK.test(text))) return false;
  return column > 0 && (sheet.isNumber(rows[0], column - 1) || !isWrittenOnce(idsOf(sheet, rows, column)));
}

/** In a long table, a number that never changes describes the table, and is no series for each of its labels. */
function withoutConstants({ sheet, rows, stacked }: Data, columns: number[]): number[] {
  if (!stacked || columns.length < 2) return columns;
  const varying = columns.filter((column) => !profileOf(sheet, rows, column).isConstant);
  return varying.length > 0 ? varying : columns;
}

function noNumbers({ sheet, rows }: Data, headings: string[], suspects: number[]): Error {
  const suspect = suspects.filter((column) => sheet.id(rows[0], column) !== 0).at(-1);
  const example =
    suspect === undefined ? "" : ` (${quote(headings[suspect] ?? "")} has ${quote(sheet.text(rows[0], suspect))})`;
  return new NoSeriesError(
    "invalid_request",
    `No column holds numbers${example}. Correct them, or name the column with the option value_column.`,
  );
}

function chosen(
  headings: string[],
  options: DatasetOptions,
  name: "series_column" | "value_column",
): number[] | undefined {
  const option = options[name];
  if (option === undefined) return undefined;
  return (headings.includes(option) ? [option] : option.split(",")).map((wanted) => {
    const column = findColumn(headings, wanted);
    if (column >= 0) return column;
    throw invalid(
      `The option ${name} names ${quote(wanted)}, but the columns are ${listSome(headings.map(quote), 20)}.`,
    );
  });
}

/** Whether series stand one below another, as opposed to a stray row being repeated. */
function timesRepeat(sheet: Sheet, rows: number[], byTime: Grouping): boolean {
  const first: number[] = [];
  let repeats = 0;
  for (let at = 0; at < rows.length && repeats < 2; at++) {
    first[byTime[at]] ??= rows[at];
    const earlier = first[byTime[at]];
    if (earlier !== rows[at] && sheet.row(earlier).some((text, column) => text !== sheet.text(rows[at], column)))
      repeats++;
  }
  return repeats > 1 || (repeats === 1 && rows.length <= 3);
}

function isWhole({ sheet, rows }: Data, column: number): boolean {
  return rows.every((row) => /^\d+$/.test(sheet.text(row, column)));
}

/** The index that pandas and R write, also after tables were joined or the file was read and written again. */
function isRowNumber(data: Data, column: number, heading: string): boolean {
  const { sheet, rows, byTime } = data;
  const isBare = heading === "" && column === 0;
  if ((!isBare && !INDEX_HEADING.test(heading)) || !isWhole(data, column)) return false;
  // Where each row is a series, a first column of different numbers holds their codes.
  if (isBare && groupCount(byTime) > 1 && new Set(idsOf(sheet, rows, 0)).size === rows.length) return true;
  const numberAt = (at: number): number => Number(sheet.text(rows[at], column));
  const steps = range(1, rows.length).filter((at) => numberAt(at) === numberAt(at - 1) + 1);
  const countsWithinMonth = isBare && groupCount(byTime) > 1 && steps.some((at) => byTime[at] === byTime[0]);
  return numberAt(0) <= 1 && steps.length >= 0.8 * (rows.length - 1) && !countsWithinMonth;
}

/** The columns of whole numbers that tell apart rows which the labels and the time do not. */
function codeColumns(data: Data, candidates: number[], labels: number[], isRowPerSeries: boolean): number[] {
  const { sheet, rows, byTime } = data;
  const whole = candidates.filter((column) => isWhole(data, column));
  if (whole.length === 0) return [];
  const byLabels = groupRows(
    labels.map((column) => idsOf(sheet, rows, column)),
    rows.length,
  );
  const toldApart = pairCount(byLabels, byTime);
  if (1.2 * toldApart > rows.length) return [];
  return whole.filter((column) => {
    const byAll = groupRows([byLabels, idsOf(sheet, rows, column)], rows.length);
    return (isRowPerSeries || 2 * groupCount(byAll) <= rows.length) && pairCount(byAll, byTime) >= 1.2 * toldApart;
  });
}
