import { quantile } from "../../numerics/order-statistics.ts";

const PERIOD = 12;
const YEARS_COMPARED = 5;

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
 * One month on each side is used, since employment drifts and means of more months measure real series less well.
 * NaN marks a month that must not be used, and `end` is the position of the next break or the series' length.
 * Gives nothing if the months on one side show no level.
 */
export function measureStep(values: Float64Array, at: number, end: number): Step | undefined {
  const earlier = positionsBeside(values, at - 1, -1, -1);
  const later = positionsBeside(values, at, end, 1);
  if (earlier.length === 0 || later.length === 0) return undefined;
  // Beyond the next break the level is not yet comparable.
  const known = values.subarray(0, end);

  if (values.some((value) => value < 0)) {
    const change = (shift: number): number => known[later[0] + shift] - known[earlier[0] + shift];
    return { shift: change(0) - usualChange(known.length, change) };
  }

  // A zero is a closed season or a suppressed figure, and says nothing of the level while other months do.
  const [before, after] = [earlier, later].map((positions) => positions.find((t) => values[t] > 0));
  if (after === undefined) return later.every((t) => values[t - PERIOD] === 0) ? undefined : { factor: 0 };
  if (before === undefined) return { shift: later.reduce((sum, t) => sum + values[t], 0) / later.length };
  const change = (shift: number): number => Math.log(known[after + shift] / known[before + shift]);
  return { factor: Math.exp(change(0) - usualChange(known.length, change)) };
}
