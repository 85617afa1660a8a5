import { zeros } from "../../numerics/zeros.ts";

export const PERIOD = 12;
export const LAGS = 6;

/** Differences below this share of a series' size are floating-point noise. */
const NOISE = 1e-13;

/** A series' 12-month differences, divided by `scale`. */
export interface Changes {
  readonly values: Float64Array;
  /** A power of two, so that scaling rounds nothing. */
  readonly scale: number;
}

export function annualChanges(levels: Float64Array): Changes {
  let largest = 0;
  for (let t = 0; t < levels.length; t++) {
    if (Math.abs(levels[t]) > largest) largest = Math.abs(levels[t]);
  }
  const scale = largest > 0 ? 2 ** Math.floor(Math.log2(largest)) : 1;
  const values = zeros(Math.max(0, levels.length - PERIOD));
  for (let t = 0; t < values.length; t++) {
    const change = (levels[t + PERIOD] - levels[t]) / scale;
    values[t] = Math.abs(change) < NOISE ? 0 : change;
  }
  return { values, scale };
}

/** The columns of the design are the constant, then lags 1 to 6 of each series in turn. */
export function regressorCount(seriesCount: number): number {
  return 1 + LAGS * seriesCount;
}

/** The months that leave one residual degree of freedom. */
export function monthsForLeastSquares(seriesCount: number): number {
  return PERIOD + LAGS + regressorCount(seriesCount) + 1;
}

/** The design's column for a lag of a series whose first `length` changes are fitted. Lag 0 is the response. */
export function laggedColumn(changes: Float64Array, length: number, lag: number): Float64Array {
  return changes.subarray(LAGS - lag, length - lag);
}
