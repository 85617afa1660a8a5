import { clamp, medianOfFew, sortedQuantile } from "../../numerics/order-statistics.ts";
import type { Scale } from "./scale.ts";

/** Each month's change, set against the same calendar month in the years around it. Month 0 has none. */
export interface Surprises {
  /** The change less the usual change. */
  readonly sizes: Float64Array;
  /** The standard deviation of an ordinary surprise in each month. */
  readonly deviations: Float64Array;
  /** The same for the series as a whole. */
  readonly deviation: number;
  /** The smallest change that the published values can show at the end of the series. */
  readonly lastGridStep: number;
}

const YEARS_COMPARED = 7;
/** Keeps ratios finite for a series that never moves. */
export const LEAST_DEVIATION = 1e-5;
/** The standard deviation of a change that is due to rounding alone, in steps of the grid, with some margin. */
const ROUNDING_DEVIATION = 0.5;

/** The median of the ascending values without one that equals `omitted`. */
function medianWithout(sorted: Float64Array, count: number, omitted: number): number {
  const at = (rank: number): number => (sorted[rank] < omitted ? sorted[rank] : sorted[rank + 1]);
  return (at((count - 2) >> 1) + at((count - 1) >> 1)) / 2;
}

/** Of two changes neither is the odd one out, so the smaller is taken as usual. A shock is then in one year only. */
function smallerOf([a, b]: Float64Array): number {
  return Math.abs(a) < Math.abs(b) ? a : b;
}

function surpriseSizes(modelled: Float64Array): Float64Array {
  const sizes = new Float64Array(modelled.length);
  const changes = new Float64Array(YEARS_COMPARED);
  for (let first = 1; first <= 12; first++) {
    const years = Math.ceil((modelled.length - first) / 12);
    const count = Math.min(years, YEARS_COMPARED);
    let sortedFrom = -1;
    let median = 0;
    for (let year = 0, t = first; year < years; year++, t += 12) {
      const from = clamp(year - (YEARS_COMPARED >> 1), 0, years - count);
      if (from !== sortedFrom) {
        for (let i = 0, at = first + 12 * from; i < count; i++, at += 12) changes[i] = modelled[at] - modelled[at - 1];
        median = count === 2 ? smallerOf(changes) : medianOfFew(changes, count);
        sortedFrom = from;
      }
      const change = modelled[t] - modelled[t - 1];
      // The median of only two other years would be moved by a shock in one of them.
      sizes[t] = change - (years > 3 ? medianWithout(changes, count, change) : median);
    }
  }
  return sizes;
}

export function findSurprises(values: Float64Array, modelled: Float64Array, scale: Scale): Surprises {
  const sizes = surpriseSizes(modelled);
  const absolute = new Float64Array(sizes.length);
  for (let t = 1; t < sizes.length; t++) absolute[t] = Math.abs(sizes[t]);
  // 75% of normal errors lie within 1.15 standard deviations, and half within 0.6745.
  // With up to three years, one change of each calendar month is the usual one itself, and its surprise of 0 is no evidence.
  const ownYardsticks = sizes.length <= 37 ? 12 : 0;
  const sorted = absolute.sort().subarray(1 + ownYardsticks);
  const deviation = Math.max(sortedQuantile(sorted, 0.75) / 1.15, LEAST_DEVIATION);
  const deviations = new Float64Array(values.length).fill(deviation);
  const sameMonth = new Float64Array(Math.ceil(values.length / 12));
  for (let first = 1; first <= 12; first++) {
    let count = 0;
    for (let t = first; t < values.length; t += 12) sameMonth[count++] = Math.abs(sizes[t]);
    // Some months are always erratic, such as September in schools.
    const ofMonth = count < 3 ? deviation : Math.max(deviation, medianOfFew(sameMonth, count) / 0.6745);
    for (let t = first; t < values.length; t += 12) {
      deviations[t] = Math.max(ofMonth, ROUNDING_DEVIATION * scale.gridStepAt(Math.max(values[t], values[t - 1])));
    }
  }
  return { sizes, deviations, deviation, lastGridStep: scale.gridStepAt(values[values.length - 1]) };
}
