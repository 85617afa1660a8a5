import type { Dataset, DatasetSeries } from "../../src/datasets/dataset.ts";
import type { History, Series } from "../../src/models/model.ts";

/** One forecast to make, and the months that followed it. */
export interface Case {
  readonly outcome: string;
  readonly baseDate: number;
  readonly history: History;
  /** At least `SCORED_MONTHS` values, and up to 120. */
  readonly future: Float64Array;
  /** Draws another set of one to four predictors for the same history. It is empty if none of them is usable. */
  drawPredictors(random: Random): Series[];
}

export interface Draw {
  readonly count: number;
  readonly seed: number;
  /** For fitting: it adds short histories, and cases without predictors. */
  readonly isVaried?: boolean;
}

/** Gives uniform numbers in [0, 1). */
export type Random = () => number;

export const SCORED_MONTHS = 24;
/** Enough for the backtests. VAR needs more with many predictors. */
export const LEAST_HISTORY = 84;
const HISTORY_LENGTHS = [132, 156, 180, 240];
const MOST_PREDICTORS = 4;

/** A 32-bit counter passed through the MurmurHash3 finaliser. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed, 0x2545f491);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random() * items.length)];
}

/** The part of a name before a colon, as in `Putnam:05000000`. Predictors come from the outcome's area, if it has enough. */
export function areaOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(":")));
}

/** The positive values in a row from a month, going back or forward, in the order of time. A zero may be suppressed. */
function runFrom({ firstMonth, values }: DatasetSeries, month: number, step: 1 | -1, most: number): Float64Array {
  const run: number[] = [];
  for (let t = month - firstMonth; run.length < most && (values[t] ?? 0) > 0; t += step) run.push(Number(values[t]));
  return Float64Array.from(step > 0 ? run : run.reverse());
}

/** A series that mostly repeats the year before is forecast without error, and then no ratio of errors exists. */
function moves(values: Float64Array): boolean {
  return values.filter((value, t) => t >= 12 && value !== values[t - 12]).length > (values.length - 12) / 2;
}

/** The fewest and the most months of one case's history. A tenth of varied cases are short. */
function drawLengths(random: Random, isVaried: boolean): [least: number, most: number] {
  if (!isVaried || random() > 0.1) return [isVaried ? 60 : LEAST_HISTORY, pick(HISTORY_LENGTHS, random)];
  const months = 24 + Math.floor(48 * random());
  return [months, months];
}

/**
 * Draws rolling-origin cases: a random series, base date and history length, and one to four predictors.
 * A series of a small area is drawn less often, so that many small areas do not swamp the rest.
 */
export function drawCases(dataset: Dataset, { count, seed, isVaried = false }: Draw): Case[] {
  const random = seededRandom(seed);
  const all = [...dataset].map(([name, series]) => ({ name, series, area: areaOf(name) }));
  const areas = new Map<string, typeof all>(all.map(({ area }) => [area, []]));
  for (const entry of all) areas.get(entry.area)?.push(entry);
  const largest = Math.max(...[...areas.values()].map(({ length }) => length));

  const cases: Case[] = [];
  for (let tries = 0; cases.length < count && tries < 1000 * count; tries++) {
    const { name, series, area } = pick(all, random);
    const ofArea = areas.get(area) ?? [];
    if (random() > Math.sqrt(ofArea.length / largest)) continue;
    const neighbours = ofArea.length > MOST_PREDICTORS ? ofArea : all;
    const baseDate = series.firstMonth + Math.floor(random() * series.values.length);
    const [least, most] = drawLengths(random, isVaried);
    const outcome = runFrom(series, baseDate, -1, most);
    const future = runFrom(series, baseDate + 1, 1, 120);
    if (outcome.length < least || future.length < SCORED_MONTHS || !moves(outcome)) continue;
    const drawPredictors = (from: Random): Series[] =>
      [...new Set(Array.from({ length: 1 + Math.floor(from() * MOST_PREDICTORS) }, () => pick(neighbours, from)))]
        .map((entry) => ({ name: entry.name, values: runFrom(entry.series, baseDate, -1, outcome.length) }))
        .filter((other) => other.name !== name && other.values.length === outcome.length && moves(other.values));
    const predictors = isVaried && random() < 0.5 ? [] : drawPredictors(random);
    const history = { firstMonth: baseDate - outcome.length + 1, outcome, predictors };
    cases.push({ outcome: name, baseDate, history, future, drawPredictors });
  }
  return cases;
}
