import type { MonthRange } from "../../input/wording.ts";
import { quantile } from "../../numerics/order-statistics.ts";
import type { RawSeries } from "../decode/series.ts";

export const LONGEST_GAP = 3;
const LARGEST_MISSING_SHARE = 0.1;
const YEARS_COMPARED = 3;

/** A series without gaps. */
export interface CleanSeries extends RawSeries {
  readonly lastMonth: number;
  readonly filled: readonly MonthRange[];
  /** Present if early months were given up: where the series began, and the gap before the months kept. */
  readonly cut?: { readonly sentFrom: number; readonly gap: MonthRange };
}

/** The runs of positions whose values pass the test. */
export function findRuns(values: Float64Array, test: (value: number) => boolean): MonthRange[] {
  const runs: MonthRange[] = [];
  for (let at = 0; at < values.length; at++) {
    if (!test(values[at])) continue;
    const from = at;
    while (at + 1 < values.length && test(values[at + 1])) at++;
    runs.push({ from, to: at });
  }
  return runs;
}

/** How many of the first gaps to give up, so that the rest are short and at most a tenth of what remains. */
function gapsToCut(gaps: readonly MonthRange[], length: number): number {
  let cut = gaps.findLastIndex(({ from, to }) => to - from >= LONGEST_GAP) + 1;
  let missing = gaps.slice(cut).reduce((sum, { from, to }) => sum + to - from + 1, 0);
  while (missing > LARGEST_MISSING_SHARE * (length - (cut > 0 ? gaps[cut - 1].to + 1 : 0))) {
    missing -= gaps[cut].to - gaps[cut].from + 1;
    cut++;
  }
  return cut;
}

/**
 * The straight line across a gap, plus the month's usual distance from that line: the median over the nearest
 * years, so that a shock in one of them is not copied. Earlier years come first, to keep later ones out of backtests.
 * At an end of the series the line is level, from the one neighbour that there is.
 */
function seasonalEstimate(values: Float64Array, gap: MonthRange, at: number): number {
  const left = gap.from > 0 ? gap.from - 1 : gap.to + 1;
  const right = gap.to + 1 < values.length ? gap.to + 1 : left;
  const share = left === right ? 0 : (at - left) / (right - left);
  const line = (shift: number): number => values[left + shift] + share * (values[right + shift] - values[left + shift]);
  const distances: number[] = [];
  let zeroYears = 0;
  for (const step of [-12, 12]) {
    for (let shift = step; Math.abs(shift) < values.length && distances.length < YEARS_COMPARED; shift += step) {
      // NaN if one of the three months is missing or outside the series.
      const distance = values[at + shift] - line(shift);
      if (Number.isNaN(distance)) continue;
      distances.push(distance);
      if (values[at + shift] === 0) zeroYears++;
    }
  }
  // A month in which the business is always closed stays at zero.
  return zeroYears === YEARS_COMPARED ? 0 : line(0) + quantile(distances, 0.5);
}

/** A copy of the values with the gaps filled. A series that is never negative stays so. */
export function estimateMissing(values: Float64Array, gaps: readonly MonthRange[]): Float64Array {
  const floor = values.some((value) => value < 0) ? Number.NEGATIVE_INFINITY : 0;
  const filled = values.slice();
  for (const gap of gaps) {
    for (let at = gap.from; at <= gap.to; at++) filled[at] = Math.max(floor, seasonalEstimate(values, gap, at));
  }
  return filled;
}

/** Fills short gaps, and starts the series after any that cannot be filled. */
export function closeGaps({ name, firstMonth, values }: RawSeries): CleanSeries {
  const lastMonth = firstMonth + values.length - 1;
  if (!values.includes(Number.NaN)) return { name, firstMonth, lastMonth, values, filled: [] };

  const gaps = findRuns(values, Number.isNaN);
  const cutCount = gapsToCut(gaps, values.length);
  const kept = gaps.slice(cutCount);
  const closed = estimateMissing(values, kept);

  const inMonths = ({ from, to }: MonthRange): MonthRange => ({ from: firstMonth + from, to: firstMonth + to });
  const start = cutCount > 0 ? gaps[cutCount - 1].to + 1 : 0;
  return {
    name,
    firstMonth: firstMonth + start,
    lastMonth,
    values: closed.subarray(start),
    filled: kept.map(inMonths),
    cut: cutCount > 0 ? { sentFrom: firstMonth, gap: inMonths(gaps[cutCount - 1]) } : undefined,
  };
}
