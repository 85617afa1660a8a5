import { sortedQuantile } from "../../numerics/order-statistics.ts";
import { LEAST_DEVIATION } from "./surprises.ts";

/** How an adjusted series has grown. Rates are per month. */
export interface Growth {
  readonly mean: number;
  /** The median and the upper quartile of the growth over 12 months. */
  readonly median: number;
  readonly high: number;
  /** The standard deviation of the change over one month, and over 12. */
  readonly monthlyDeviation: number;
  readonly yearlyDeviation: number;
}

export function measureGrowth(adjusted: Float64Array, trust: Float64Array): Growth {
  let sum = 0;
  let squares = 0;
  let total = 0;
  for (let t = 1; t < adjusted.length; t++) {
    const change = adjusted[t] - adjusted[t - 1];
    sum += trust[t] * change;
    squares += trust[t] * change * change;
    total += trust[t];
  }
  const mean = sum / total;
  const yearly = new Float64Array(adjusted.length - 12);
  let yearlySquares = 0;
  for (let t = 0; t < yearly.length; t++) {
    yearly[t] = adjusted[t + 12] - adjusted[t];
    yearlySquares += (yearly[t] - 12 * mean) ** 2;
  }
  yearly.sort();
  return {
    mean,
    median: sortedQuantile(yearly, 0.5) / 12,
    high: sortedQuantile(yearly, 0.75) / 12,
    monthlyDeviation: Math.sqrt(Math.max(squares / total - mean * mean, LEAST_DEVIATION ** 2)),
    yearlyDeviation: Math.sqrt(Math.max(yearlySquares / yearly.length, LEAST_DEVIATION ** 2)),
  };
}

/** The monthly growth over the last `months`, or over the whole series if it is shorter. */
export function recentGrowth(series: Float64Array, months: number): number {
  const last = series.length - 1;
  const span = Math.min(months, last);
  return (series[last] - series[last - span]) / span;
}

/** The root mean square of the last `months` changes about `mean`. */
export function recentDeviation(series: Float64Array, months: number, mean: number): number {
  const span = Math.min(months, series.length - 1);
  let squares = 0;
  for (let t = series.length - span; t < series.length; t++) squares += (series[t] - series[t - 1] - mean) ** 2;
  return Math.sqrt(squares / span);
}

/** The mean of the last `months`, or of the whole series if it is shorter. */
export function recentMean(series: Float64Array, months: number): number {
  const recent = series.subarray(-months);
  return recent.reduce((sum, value) => sum + value) / recent.length;
}

/** A path from 0 towards `total`, with `persistence` of the distance left after each month. */
export function approach(total: number, persistence: number, horizon: number): Float64Array {
  const path = new Float64Array(horizon);
  for (let h = 0, left = persistence; h < horizon; h++, left *= persistence) path[h] = total * (1 - left);
  return path;
}
