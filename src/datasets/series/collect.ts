import { invalid } from "../../input/errors.ts";
import { describeMonth } from "../../input/months.ts";
import type { Dataset, DatasetSeries } from "../dataset.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Segment } from "../segment.ts";
import { listSome, quote } from "../words.ts";
import { type Joined, join, separate } from "./join.ts";
import { type NamedSegments, nameSeries } from "./names.ts";

/** Among smaller values, a negative one or a doubling is nothing odd. */
const LARGE_VALUE = 10;

/** Nothing for a monthly series, gaps or not. */
function longerFrequency({ sources }: Joined): string | undefined {
  let [count, previous, step] = [0, -Infinity, Infinity];
  for (const [slot, source] of sources.entries()) {
    if (!source) continue;
    [count, step, previous] = [count + 1, Math.min(step, slot - previous), slot];
    if (step === 1) return undefined;
  }
  if (count < 3) return undefined;
  return step === 3 ? "quarterly" : step === 12 ? "annual" : "not monthly";
}

/** Some agencies fill the rest of the current year with zeros. */
function endsInZeros(values: (number | null)[]): boolean {
  const firstZero = values.indexOf(0);
  return firstZero > 0 && values.length - firstZero < 12 && values.slice(firstZero).every((value) => value === 0);
}

/** Agencies write -9999 for a missing value, and `(10)` for a footnote. */
function hasStrayNegatives(values: (number | null)[]): boolean {
  const negatives = values.reduce<number>((count, value) => count + Number(value !== null && value < 0), 0);
  return (
    negatives > 0 &&
    negatives < values.length / 2 &&
    values.every((value) => !value || value < 0 || value >= LARGE_VALUE)
  );
}

/** The first month in which the series passes from one table to another and doubles or halves. */
function findJumpAtSeam({ firstMonth, sources }: Joined, values: (number | null)[]): number | undefined {
  let before = 0;
  for (let slot = 1; slot < values.length; slot++) {
    if (!sources[slot]) continue;
    if (sources[slot]?.context.table !== sources[before]?.context.table) {
      const [low, high] = [values[before] as number, values[slot] as number].sort((a, b) => a - b);
      if (low >= LARGE_VALUE && high > 2 * low) return firstMonth + slot;
    }
    before = slot;
  }
  return undefined;
}

function separated(all: NamedSegments[], reading: Reading): NamedSegments[] {
  const taken = new Set(all.map(({ name }) => name));
  return all.flatMap((series) =>
    separate(series.segments).map((segments, nth) => {
      let name = series.name;
      for (let number = nth + 1; nth > 0 && taken.has(name); number++) name = `${series.name} (${number})`;
      checkLimit(taken.add(name).size, "series");
      if (nth > 0)
        reading.note(
          `${quote(series.name)} stands more than once, and its repeat is called ${quote(name)}.`,
          "separate",
        );
      return { ...series, name, segments };
    }),
  );
}

function noteOddities(dataset: Dataset, reading: Reading): void {
  const namesWhere = (test: (values: (number | null)[]) => boolean): string[] =>
    [...dataset].filter(([, { values }]) => test(values)).map(([name]) => quote(name));
  const single = namesWhere((values) => values.length === 1);
  if (single.length > 0 && single.length < dataset.size) {
    reading.note(`With one value only, these may be misspelled names: ${listSome(single)}.`);
  }
  const negative = namesWhere(hasStrayNegatives);
  if (negative.length > 0) {
    reading.note(
      `These have negative numbers, which were read as values: ${listSome(negative)}. If those stand for missing ones or footnotes, leave the cells empty.`,
    );
  }
  const padded = namesWhere(endsInZeros);
  if (padded.length > 0) {
    reading.note(
      `These end in zeros, which were read as values: ${listSome(padded)}. Leave months that are not yet published empty.`,
    );
  }
}

/** Turns the segments of all tables into monthly series, and enters their values in the ledgers. */
export function collectSeries(segments: Segment[], reading: Reading): Dataset {
  const named = nameSeries(segments, reading);
  const dataset = new Map<string, DatasetSeries>();
  const empty: string[] = [];
  const sparse: string[] = [];
  let valueCount = 0;
  for (const { name, segments: own, description } of reading.options.conflicts === "separate"
    ? separated(named, reading)
    : named) {
    const joined = join(name, own, reading);
    if (!joined) {
      empty.push(quote(name));
      continue;
    }
    const frequency = longerFrequency(joined);
    if (frequency) {
      sparse.push(`${quote(name)} is ${frequency}`);
      for (const { context, cells } of own)
        context.table.ledger.leaveOut(cells, "because the models need monthly data", `${quote(name)} is ${frequency}`);
      continue;
    }
    valueCount += joined.sources.length;
    checkLimit(valueCount, "values");
    const values = joined.sources.map((source, slot) => {
      source?.context.table.ledger.use(source.cells[joined.indexes[slot]]);
      return source ? source.values[joined.indexes[slot]] : null;
    });
    const seam = own.length > 1 ? findJumpAtSeam(joined, values) : undefined;
    if (seam !== undefined) {
      reading.note(
        `${quote(name)} doubles or halves in ${describeMonth(seam)}, where it passes from one table to another. Check that they are of the same area and unit.`,
        "seam",
      );
    }
    // A slice of the file's text would keep all of the text in memory, and a clone does not.
    const [ownName, ownDescription] = structuredClone([name, description] as const);
    dataset.set(ownName, { firstMonth: joined.firstMonth, values, ...ownDescription });
  }
  if (dataset.size === 0) {
    throw invalid(
      sparse.length > 0
        ? `The models need monthly data, but ${listSome(sparse)}. Download the monthly series.`
        : "The file holds no monthly values. Send at least one series.",
    );
  }
  if (empty.length > 0) reading.note(`Left out for having no values: ${listSome(empty)}.`);
  noteOddities(dataset, reading);
  return dataset;
}
