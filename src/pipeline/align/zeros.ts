import type { MonthRange } from "../../input/wording.ts";
import { comesEveryYear } from "../../numerics/yearly-zeros.ts";
import { findRuns, LONGEST_GAP } from "./gaps.ts";

/** Zeros next to values at least this large are not a matter of rounding. */
const LARGE_VALUE = 10;

/** The runs of zeros among large values, as positions, apart from those that come every year. */
export function unexpectedZeros(values: Float64Array): MonthRange[] {
  if (!values.includes(0)) return [];
  const isLarge = (at: number): boolean => at < 0 || at >= values.length || values[at] >= LARGE_VALUE;
  const isSeasonal = ({ from, to }: MonthRange): boolean => {
    let yearly = 0;
    for (let at = from; at <= to; at++) if (comesEveryYear(values, at)) yearly++;
    // A closed season may run a little longer in some years.
    return yearly > 0 && to - from < 11 && to - from + 1 - yearly <= LONGEST_GAP;
  };
  return findRuns(values, (value) => value === 0).filter(
    (run) => run.to - run.from + 1 < values.length && isLarge(run.from - 1) && isLarge(run.to + 1) && !isSeasonal(run),
  );
}

/** Whether a run of zeros is short enough to look like suppressed data. */
export function looksSuppressed({ from, to }: MonthRange): boolean {
  return to - from < LONGEST_GAP;
}
