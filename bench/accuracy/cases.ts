import type { Dataset, DatasetSeries } from "../../src/datasets/dataset.ts";
import type { History } from "../../src/models/model.ts";

/** One forecast to make, and the months that followed it. */
export interface Case {
  readonly outcome: string;
  readonly baseDate: number;
  readonly history: History;
  /** At least `SCORED_MONTHS` values, and up to 120. */
  readonly future: Float64Array;
}

export interface Draw {
  readonly count: number;
  readonly seed: number;
  /** The months that a series must have had by the base date. Twelve years by default, or what a short one allows. */
  readonly leastMonths?: number;
  accepts(outcome: string): boolean;
}

export const SCORED_MONTHS = 24;
const HISTORY_LENGTHS = [132, 156, 180, 216];
const MOST_PREDICTORS = 4;
/** A request needs 79 months. */
const SHORTEST_SERIES = 84 + SCORED_MONTHS;

/** Uniform numbers in [0, 1) from a 32-bit counter passed through the MurmurHash3 finaliser. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed, 0x2545f491);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** The part of a name before a colon, as in `Putnam:05000000`. Predictors come from the outcome's area. */
export function areaOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(":")));
}

/** Up to `length` values from the month `from`, ending before the first missing one. */
function valuesFrom({ firstMonth, values }: DatasetSeries, from: number, length: number): Float64Array {
  const part = from < firstMonth ? [] : values.slice(from - firstMonth, from - firstMonth + length);
  const hole = part.indexOf(null);
  return Float64Array.from(hole < 0 ? part : part.slice(0, hole), Number);
}

/** A series that mostly repeats the year before is forecast without error, and then no ratio of errors exists. */
function moves(values: Float64Array): boolean {
  return values.filter((value, t) => t >= 12 && value !== values[t - 12]).length > values.length / 2;
}

/**
 * Draws rolling-origin cases: a random series, base date and history length, and one to four predictors.
 * A series of a small area is drawn less often, so that many small areas do not swamp the rest.
 */
export function drawCases(dataset: Dataset, { count, seed, leastMonths = 144, accepts }: Draw): Case[] {
  const random = seededRandom(seed);
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const all = [...dataset].map(([name, series]) => ({ name, series, area: areaOf(name) }));
  const areas = new Map<string, typeof all>();
  for (const entry of all) areas.set(entry.area, [...(areas.get(entry.area) ?? []), entry]);
  const largest = Math.max(...[...areas.values()].map(({ length }) => length));

  const cases: Case[] = [];
  for (let tries = 0; cases.length < count && tries < 500 * count; tries++) {
    const { name, series, area } = pick(all);
    const neighbours = areas.get(area) ?? [];
    if (random() > Math.sqrt(neighbours.length / largest)) continue;
    if (series.values.length < SHORTEST_SERIES || !accepts(name)) continue;
    const mostMonths = series.values.length - SCORED_MONTHS;
    const fewestMonths = Math.min(leastMonths, mostMonths);
    const months = fewestMonths + Math.floor(random() * (mostMonths - fewestMonths + 1));
    const length = Math.min(pick(HISTORY_LENGTHS), months);
    const baseDate = series.firstMonth + months - 1;
    const firstMonth = baseDate - length + 1;
    const values = valuesFrom(series, firstMonth, length + 120);
    const outcome = values.slice(0, length);
    if (values.length < length + SCORED_MONTHS || !moves(outcome)) continue;
    const chosen = new Set(Array.from({ length: 1 + Math.floor(random() * MOST_PREDICTORS) }, () => pick(neighbours)));
    const predictors = [...chosen]
      .map((entry) => ({ name: entry.name, values: valuesFrom(entry.series, firstMonth, length) }))
      .filter((predictor) => predictor.name !== name && predictor.values.length === length && moves(predictor.values));
    cases.push({ outcome: name, baseDate, history: { firstMonth, outcome, predictors }, future: values.slice(length) });
  }
  return cases;
}
