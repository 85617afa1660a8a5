import { RequestError } from "../input/errors.ts";
import { describeMonth } from "../input/months.ts";
import type { Dataset, DatasetSeries } from "./dataset.ts";
import { resolveDates } from "./dates.ts";
import { checkLimit, DATASET_LIMITS } from "./limits.ts";
import { valueReader } from "./numbers.ts";
import { type Extract, invalid, listSome, type Observation, quote, type Reading, unreadable } from "./reading.ts";

type Months = Map<number, Observation>;
type ReadValue = (observation: Observation) => number | null;

/** Turns observations into monthly series, and refuses what would have to be guessed. */
export function collectSeries(extract: Extract, reading: Reading): Dataset {
  checkLimit(extract.observations.length, "values");
  const readValue = valueReader(extract, reading);
  const dataset = new Map<string, DatasetSeries>();
  const empty: string[] = [];
  const sparse: string[] = [];
  let valueCount = 0;
  for (const [name, months] of groupByMonth(extract, reading, readValue)) {
    const counters = [...months.keys()].sort((a, b) => a - b);
    if (counters.length === 0) {
      empty.push(quote(name));
      continue;
    }
    const step = counters.reduce(
      (least, month, at) => Math.min(least, month - (counters[at - 1] ?? -Infinity)),
      Infinity,
    );
    const firstMonth = counters[0];
    const span = checkedSpan(name, firstMonth, counters[counters.length - 1]);
    if (counters.length >= 3 && step >= 2) {
      sparse.push(`${quote(name)} is ${step === 3 ? "quarterly" : step === 12 ? "annual" : "not monthly"}`);
      continue;
    }
    valueCount += span;
    checkLimit(valueCount, "values");
    const values = new Array<number | null>(span).fill(null);
    for (const [month, observation] of months) values[month - firstMonth] = readValue(observation);
    if (extract.unterminated?.series === name) checkLastValue(extract, months, readValue);
    dataset.set(name, { firstMonth, values });
  }
  if (dataset.size === 0) {
    throw invalid(
      sparse.length > 0
        ? `The models need monthly data, but ${listSome(sparse)}. Download the monthly series.`
        : "The file holds no monthly values. Send at least one series.",
    );
  }
  if (empty.length > 0) reading.notes.push(`Left out for having no values: ${listSome(empty)}.`);
  if (sparse.length > 0) reading.notes.push(`Left out because the models need monthly data: ${listSome(sparse)}.`);
  const single = [...dataset].filter(([, { values }]) => values.length === 1).map(([name]) => quote(name));
  if (single.length > 0 && single.length < dataset.size) {
    reading.notes.push(`With one value only, these may be misspelled names: ${listSome(single)}.`);
  }
  const padded = [...dataset].filter(([, { values }]) => endsInZeros(values)).map(([name]) => quote(name));
  if (padded.length > 0) {
    reading.notes.push(
      `These end in zeros, which were read as values: ${listSome(padded)}. Leave months that are not yet published empty.`,
    );
  }
  return dataset;
}

/** Some agencies fill the rest of the current year with zeros. */
function endsInZeros(values: (number | null)[]): boolean {
  const firstZero = values.indexOf(0);
  return firstZero > 0 && values.length - firstZero < 12 && values.slice(firstZero).every((value) => value === 0);
}

function groupByMonth(extract: Extract, reading: Reading, readValue: ReadValue): Map<string, Months> {
  const { observations, locate } = extract;
  const groups = new Map<string, Months>();
  for (const observation of observations) {
    if (groups.has(observation.series)) continue;
    if (observation.series === "" || observation.series.length > DATASET_LIMITS.nameLength) {
      throw invalid(
        `The series name ${quote(observation.series)} (${locate(observation)}) must have 1 to ` +
          `${DATASET_LIMITS.nameLength} characters. Give every value the name of its series.`,
      );
    }
    groups.set(observation.series, new Map());
    checkLimit(groups.size, "series");
  }

  const moments = resolveDates(extract, reading);
  for (const observation of observations) {
    const moment = moments.get(observation.date);
    const value = readValue(observation);
    if (!moment || value === null) continue;
    const months = groups.get(observation.series) as Months;
    const earlier = months.get(moment.month);
    if (!earlier) {
      months.set(moment.month, observation);
      continue;
    }
    const series = `Series ${quote(observation.series)}`;
    const earlierDay = moments.get(earlier.date)?.day;
    if (earlierDay && moment.day && earlierDay !== moment.day) {
      throw invalid(
        `${series} has values for both ${quote(earlier.date)} (${locate(earlier)}) and ${quote(observation.date)} ` +
          `(${locate(observation)}), so it looks daily or weekly. The models need one value a month: aggregate it first.`,
      );
    }
    if (readValue(earlier) !== value) {
      throw invalid(
        `${series} has two values for ${describeMonth(moment.month)}: ${quote(earlier.value)} (${locate(earlier)}) and ` +
          `${quote(observation.value)} (${locate(observation)}). Remove one or, if they are of different series, ` +
          "name the columns that tell them apart with the option series_column.",
      );
    }
  }
  return groups;
}

function checkedSpan(name: string, firstMonth: number, lastMonth: number): number {
  const span = lastMonth - firstMonth + 1;
  if (span <= DATASET_LIMITS.months) return span;
  throw new RequestError(
    "too_large",
    `Series ${quote(name)} runs from ${describeMonth(firstMonth)} to ${describeMonth(lastMonth)}, more than ` +
      `${DATASET_LIMITS.months} months. Look for a mistyped date, or leave out the early years.`,
  );
}

/** A download that broke off inside its last number leaves a value that is digits short of the rest of the series. */
function checkLastValue({ unterminated, locate }: Extract, months: Months, readValue: ReadValue): void {
  if (!unterminated) return;
  const last = readValue(unterminated);
  const before = [...months.values()].filter((observation) => observation !== unterminated).slice(-3);
  if (!last || before.length === 0) return;
  const dwarfed = (observation: Observation): boolean =>
    String(observation.value).length > String(unterminated.value).length &&
    Math.abs(readValue(observation) ?? 0) > 5 * Math.abs(last);
  if (before.every(dwarfed)) {
    throw unreadable(
      `The file seems cut off: it stops in ${quote(unterminated.value)} (${locate(unterminated)}), after ` +
        `${quote(before[before.length - 1].value)}. Download it again or, if the value is right, add a line break after it.`,
    );
  }
}
