import { findRuns, LONGEST_GAP } from "../align/gaps.ts";
import { findJumps, type Jump } from "./detect.ts";

/** A month this many times above or below both of its neighbours distorts a fit at any age. */
const SLIP_FACTOR = 3;
/** A series with positive values below this may well be one that crosses zero, such as a rate of change. */
const LARGE_VALUE = 10;

function isSpike(values: Float64Array, at: number): boolean {
  const [before, value, after] = [values[at - 1], values[at], values[at + 1]];
  if (value > SLIP_FACTOR * before) return value > SLIP_FACTOR * after;
  return SLIP_FACTOR * value < before && SLIP_FACTOR * value < after && value > 0;
}

/** A few negative months among large values, such as the -9999 that some agencies write for a missing one. */
function negativeMonths(values: Float64Array): Jump[] {
  if (values.some((value) => value > 0 && value < LARGE_VALUE)) return [];
  const runs = findRuns(values, (value) => value < 0);
  const areFew = runs.length <= values.length / 24 && runs.every(({ from, to }) => to - from < LONGEST_GAP);
  return areFew ? runs.map((run) => ({ ...run, isLasting: false, size: -Number.MAX_VALUE })) : [];
}

/** The values that look mistyped: negative ones anywhere, and spikes before the last `months`, which `findJumps` covers. */
export function findSlips(values: Float64Array, months: number): Jump[] {
  const firstRecent = values.length - months;
  let [firstSpike, hasNegative] = [firstRecent, false];
  for (let at = values.length - 1; at > 0; at--) {
    if (values[at] < 0) hasNegative = true;
    else if (at < firstRecent && isSpike(values, at)) firstSpike = at;
  }
  // The full test is made only if this quick one finds something. It knows a season from a slip.
  const jumps = firstSpike < firstRecent ? findJumps(values, values.length - firstSpike, false) : [];
  const spikes = jumps.filter(({ from, to }) => from === to && to < firstRecent && isSpike(values, from));
  return hasNegative ? [...spikes, ...negativeMonths(values)] : spikes;
}
