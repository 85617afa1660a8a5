import { quantile } from "../../numerics/order-statistics.ts";

const PERIOD = 12;
const YEARS_COMPARED = 5;
/** Months on each side of a break that measure it. */
const MONTHS_COMPARED = 2;

/** How to move the months before a break to the level after it. */
export type Step = { readonly factor: number } | { readonly shift: number };

/** The positions from `from` towards `limit`, which is left out, for a year at most. Missing months are skipped. */
function positionsBeside(values: Float64Array, from: number, limit: number, direction: 1 | -1): number[] {
  const positions: number[] = [];
  for (let t = from; t !== limit && positions.length < PERIOD; t += direction) {
    if (!Number.isNaN(values[t])) positions.push(t);
  }
  return positions;
}

/** The mean at `positions`, moved by `shift` months. NaN if one of them is missing or outside the series. */
function meanAt(values: Float64Array, positions: readonly number[], shift: number): number {
  return positions.reduce((sum, t) => sum + values[t + shift], 0) / positions.length;
}

/** The median of `change` over the nearest years in which it is defined, earlier years first. 0 if there is none. */
function usualChange(length: number, change: (shift: number) => number): number {
  const changes: number[] = [];
  for (const direction of [-PERIOD, PERIOD]) {
    for (let shift = direction; Math.abs(shift) < length && changes.length < YEARS_COMPARED; shift += direction) {
      const value = change(shift);
      if (Number.isFinite(value)) changes.push(value);
    }
  }
  return quantile(changes, 0.5);
}

/**
 * Measures the break at position `at`: the change across it, less the usual change between the same calendar months.
 * NaN marks a month that must not be used, and `end` is the position of the next break or the series' length.
 * Gives nothing if the months on one side show no level.
 */
export function measureStep(values: Float64Array, at: number, end: number): Step | undefined {
  const earlier = positionsBeside(values, at - 1, -1, -1);
  const later = positionsBeside(values, at, end, 1);
  if (earlier.length === 0 || later.length === 0) return undefined;
  // Beyond the next break the level is not yet comparable.
  const comparable = values.subarray(0, end);

  if (values.some((value) => value < 0)) {
    const [before, after] = [earlier, later].map((positions) => positions.slice(0, MONTHS_COMPARED));
    const change = (shift: number): number => meanAt(comparable, after, shift) - meanAt(comparable, before, shift);
    return { shift: change(0) - usualChange(values.length, change) };
  }

  // A zero is a closed season or a suppressed figure, and says nothing of the level while other months do.
  const [before, after] = [earlier, later].map((positions) =>
    positions.filter((t) => values[t] > 0).slice(0, MONTHS_COMPARED),
  );
  if (after.length === 0) return later.every((t) => values[t - PERIOD] === 0) ? undefined : { factor: 0 };
  if (before.length === 0) return { shift: meanAt(values, later, 0) };
  const positive = comparable.map((value) => value || Number.NaN);
  const change = (shift: number): number => Math.log(meanAt(positive, after, shift) / meanAt(positive, before, shift));
  return { factor: Math.exp(change(0) - usualChange(values.length, change)) };
}
