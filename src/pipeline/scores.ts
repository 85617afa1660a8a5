import type { RequestSettings } from "./request.ts";

const DEFAULT_COMPLEXITY = 0.66;
const DEFAULT_RELEVANCE = 0;

/** A figure that is not defined is NaN or infinite here, and becomes `null` in a result. */
export interface ErrorMetrics {
  rmse: number;
  mape: number;
  rmspe: number;
  nrmse: number;
}

/** A number as a result holds it: `null` if it is not defined, and never -0. */
export function figure(value: number | undefined): number | null {
  return value !== undefined && Number.isFinite(value) ? value + 0 : null;
}

export function meanOf(windows: readonly ErrorMetrics[], metric: keyof ErrorMetrics): number {
  let sum = 0;
  for (const window of windows) sum += window[metric];
  return sum / windows.length;
}

export function measureErrors(actual: readonly number[], predicted: readonly number[]): ErrorMetrics {
  const count = actual.length;
  let squares = 0;
  let percents = 0;
  let squaredPercents = 0;
  let lowest = actual[0];
  let highest = actual[0];
  for (let h = 0; h < count; h++) {
    const error = actual[h] - predicted[h];
    const percent = (100 * error) / actual[h];
    squares += error * error;
    percents += Math.abs(percent);
    squaredPercents += percent * percent;
    lowest = Math.min(lowest, actual[h]);
    highest = Math.max(highest, actual[h]);
  }
  const rmse = Math.sqrt(squares / count);
  return { rmse, mape: percents / count, rmspe: Math.sqrt(squaredPercents / count), nrmse: rmse / (highest - lowest) };
}

/** Rewards windows whose errors are small and alike. NaN for fewer than two windows. */
export function errorScore(windows: readonly ErrorMetrics[]): number {
  const centre = meanOf(windows, "nrmse");
  const variance = windows.reduce((sum, { nrmse }) => sum + (nrmse - centre) ** 2, 0) / (windows.length - 1);
  return 1 - (centre + 2 * Math.sqrt(variance));
}

export function finalScore(
  score: number,
  ranks: Pick<RequestSettings, "complexity_rank" | "world_relevance"> = {},
): number {
  const { complexity_rank = DEFAULT_COMPLEXITY, world_relevance = DEFAULT_RELEVANCE } = ranks;
  return 0.05 * complexity_rank + 0.1 * world_relevance + 0.85 * score;
}
