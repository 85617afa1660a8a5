import type { MonthRange } from "../../input/wording.ts";
import { medianOfFew, sortedQuantile } from "../../numerics/order-statistics.ts";
import { decimalsOf } from "../../numerics/round.ts";
import { zeros } from "../../numerics/zeros.ts";

const PERIOD = 12;
const YEARS_COMPARED = 5;
/** With fewer other years than this, their median cannot outvote an odd one. */
const YEARS_FOR_MEDIAN = 3;
const NOISE_MONTHS = 60;
const NOISE_QUANTILE = 0.75;

/** A jump must pass all four: as a log change, and in multiples of the series' noise, its month's noise and its unit. */
const LEAST_JUMP = { size: 0.05, noise: 3.5, monthNoise: 2.5, units: 2.5 };

/** A jump has passed once no more than this share of it is left. */
const PASSED_SHARE = 1 / 3;

/** A step or some unusual months, as positions in the series. For a step, `to` is `from`. */
export interface Jump extends MonthRange {
  readonly isLasting: boolean;
  /** The log of the first month's value over what was to be expected. */
  readonly size: number;
}

/** The log changes between the same calendar months in other years, for the latest call of `compare`. */
const otherYears = new Float64Array(YEARS_COMPARED);

/** NaN unless both months exist and are positive. */
function logChange(values: Float64Array, from: number, to: number): number {
  if (from < 0 || to >= values.length) return Number.NaN;
  return values[from] > 0 && values[to] > 0 ? Math.log(values[to] / values[from]) : Number.NaN;
}

/** The log change between two months, the median of it in the nearest other years, and how many those are. */
function compare(values: Float64Array, from: number, to: number): { change: number; usual: number; years: number } {
  let years = 0;
  for (let step = -PERIOD; step <= PERIOD; step += 2 * PERIOD) {
    for (let shift = step; years < YEARS_COMPARED && from + shift >= 0 && to + shift < values.length; shift += step) {
      const change = logChange(values, from + shift, to + shift);
      if (!Number.isNaN(change)) otherYears[years++] = change;
    }
  }
  return { change: logChange(values, from, to), usual: medianOfFew(otherYears, years), years };
}

function unexpectedChange(values: Float64Array, from: number, to: number): number {
  const { change, usual } = compare(values, from, to);
  return change - usual;
}

/** How much a month's log change commonly differs from that of a year before. */
function measureNoise(values: Float64Array): number {
  const differences = zeros(NOISE_MONTHS);
  let count = 0;
  for (let t = values.length - 1; t > PERIOD && count < NOISE_MONTHS; t--) {
    const ratio = (values[t] * values[t - PERIOD - 1]) / (values[t - 1] * values[t - PERIOD]);
    if (ratio > 0 && ratio < Number.POSITIVE_INFINITY) differences[count++] = Math.max(ratio, 1 / ratio);
  }
  return count === 0 ? 0 : Math.log(sortedQuantile(differences.subarray(0, count).sort(), NOISE_QUANTILE));
}

/** The step in which the last two years are published, such as 100 jobs or 0.1: their greatest common divisor. */
function publishedUnit(values: Float64Array): number {
  const recent = values.subarray(-2 * PERIOD);
  const scale = 10 ** decimalsOf(recent);
  let divisor = 0;
  for (let t = 0; t < recent.length && divisor !== 1; t++) {
    for (let rest = Math.round(Math.abs(recent[t]) * scale); rest > 0 && rest < 2 ** 53; )
      [divisor, rest] = [rest, divisor % rest];
  }
  return divisor / scale;
}

/** The unexpected log change from `before` to `at` if it stands out from those months in other years, or else 0. */
function jumpSize(values: Float64Array, before: number, at: number, least: number): number {
  const { change, usual, years } = compare(values, before, at);
  const size = change - usual;
  if (years === 0 || Math.abs(size) < least) return 0;
  // Of two years that disagree, the one with the larger change is taken for the odd one.
  const largestOther = Math.max(Math.abs(otherYears[0]), Math.abs(otherYears[years - 1]));
  if (years < YEARS_FOR_MEDIAN && Math.abs(change) <= largestOther) return 0;
  // Some months vary more than others, such as the first of a school year. The largest deviation may be an event.
  for (let year = 0; year < years; year++) otherYears[year] = Math.abs(otherYears[year] - usual);
  otherYears.subarray(0, years).sort();
  if (years >= YEARS_FOR_MEDIAN && Math.abs(size) < LEAST_JUMP.monthNoise * otherYears[years - 2]) return 0;
  const expected = values[before] * Math.exp(usual);
  return Math.abs(values[at] - expected) < LEAST_JUMP.units * publishedUnit(values) ? 0 : size;
}

/** The first position, within a year of a jump, at which the series is back near its old level. */
function findReturn(values: Float64Array, before: number, at: number, size: number): number | undefined {
  const shareLeft = (t: number): number => unexpectedChange(values, before, t) / size;
  for (let t = at + 1; t < values.length && t <= at + PERIOD; t++) {
    // After more than a month away, one month near the old level may be noise.
    if (shareLeft(t) <= PASSED_SHARE && (t === at + 1 || !(shareLeft(t + 1) > 2 * PASSED_SHARE))) return t;
  }
  return undefined;
}

/**
 * Finds the steps and unusual months that reach into the last `months` of a series. Zeros and negative values are
 * stepped over. A jump in the last month cannot yet be told apart, and is lasting if `endsInJanuary`.
 */
export function findJumps(values: Float64Array, months: number, endsInJanuary: boolean): Jump[] {
  const jumps: Jump[] = [];
  const firstReported = values.length - months;
  const calmRatio = 1 + LEAST_JUMP.size / 2;
  let noise: number | undefined;
  // Starting a year early keeps the end of an earlier dip from being taken for a step.
  let before = Math.max(0, firstReported - PERIOD - 1);
  for (let at = before + 1; at < values.length; at++) {
    if (!(values[at] > 0)) continue;
    const previous = before;
    before = at;
    if (!(values[previous] > 0)) continue;
    // Nearly every month changes as it did a year before, and costs only this division.
    const ratio =
      previous < PERIOD
        ? Number.NaN
        : (values[at] * values[previous - PERIOD]) / (values[previous] * values[at - PERIOD]);
    if (ratio < calmRatio && ratio * calmRatio > 1) continue;

    const size = jumpSize(values, previous, at, Math.max(LEAST_JUMP.size, LEAST_JUMP.noise * (noise ?? 0)));
    if (size === 0) continue;
    // The noise costs a sort, so it is measured only once a month has passed the other tests.
    noise ??= measureNoise(values);
    if (Math.abs(size) < LEAST_JUMP.noise * noise) continue;
    // If the series only undoes the month before, that month was odd, but too little to report.
    if (unexpectedChange(values, previous - 1, at) / size < 1 / 2) continue;
    const back = findReturn(values, previous, at, size);
    const isLasting = at === values.length - 1 ? endsInJanuary : back === undefined;
    const to = back === undefined ? at : back - 1;
    if (to >= firstReported) jumps.push({ from: at, to, isLasting, size });
    if (back !== undefined) before = at = back;
  }
  return jumps;
}
