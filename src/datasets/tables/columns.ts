import { invalid } from "../../input/errors.ts";
import { findColumn, roleOf } from "../cells/headings.ts";
import { range } from "../collections.ts";
import { ambiguous, choicesOf, NoSeriesError } from "../errors.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import { listSome, quote } from "../words.ts";
import { type Body, sectionIndexes } from "./body.ts";
import { type ColumnKind, columnKind, type Data, isWhole } from "./column-kind.ts";
import { changeColumns } from "./column-labels.ts";
import { profileOf } from "./column-profile.ts";
import { type Grouping, groupCount, groupRows, idsOf, pairCount } from "./grouping.ts";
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

const MOST_LABELS = 20;

/** Decides from headings and cells which columns name a series and which hold values. */
export function classifyColumns(sheet: Sheet, header: Header, body: Body, options: DatasetOptions): Columns {
  const { rows } = body;
  const { axis, headings } = header;
  const changes = axis.headings ? changeColumns(sheet, header, [...axis.headings.keys()]) : [];
  const dated = axis.headings && [...axis.headings.keys()].filter((column) => !changes.includes(column));
  const chosenLabels = chosen(headings, options, "series_column");
  const fixedValues = dated ?? chosen(headings, options, "value_column");
  const taken = new Set([...timeColumns(axis), ...changes, ...(chosenLabels ?? []), ...(fixedValues ?? [])]);
  const byTime = groupRows([body.timeOf, sectionIndexes(body)], rows.length);
  const isRowPerSeries = !datesRows(axis) || axis.layout === "qcew";
  const data = { sheet, rows, byTime, stacked: isRowPerSeries || timesRepeat(sheet, rows, byTime) };
  const width = rows.reduce((most, row) => Math.max(most, sheet.width(row)), headings.length);
  const free = range(0, width).filter((column) => !taken.has(column));

  const kinds: Record<ColumnKind, number[]> = { label: [], minor: [], numbers: [], other: [] };
  for (const column of free) {
    const heading = headings[column] ?? "";
    // A column without a heading among or after the months holds their flags or sums.
    const isBesideMonths = dated && heading === "" && column > dated[0] && dated[0] > 0;
    kinds[isBesideMonths ? "other" : columnKind(data, column, heading, !!dated)].push(column);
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
  return {
    labels,
    minor: new Set(kinds.minor),
    values,
    others: [...free.filter((column) => !used.has(column)), ...changes],
  };
}

/** In a long table, a number that never changes, or is a flag of 0 or 1, makes no series for each of the labels. */
function withoutConstants({ sheet, rows, stacked }: Data, columns: number[]): number[] {
  if (!stacked || columns.length < 2) return columns;
  const varying = columns.filter((column) => {
    const { isConstant, examples } = profileOf(sheet, rows, column);
    return !isConstant && examples.toSorted().join() !== "0,1";
  });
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
