import type { Bands } from "../../src/models/model.ts";
import { type Case, SCORED_MONTHS } from "./cases.ts";
import type { Answer } from "./run.ts";

/** Months ahead, both included. */
export type Span = readonly [first: number, last: number];
export const SCORED_SPAN: Span = [1, SCORED_MONTHS];

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

/** Three significant digits, which is all that a fitted constant has. */
export function significant(value: number): number {
  return Number(value.toPrecision(3));
}

/** The mean absolute change over 12 months. */
export function yearlyChange(values: Float64Array): number {
  let sum = 0;
  for (let t = 12; t < values.length; t++) sum += Math.abs(values[t] - values[t - 12]);
  return sum / (values.length - 12);
}

/** Stands in for no error at all, which has no logarithm. */
const LEAST_ERROR = 0.01;

/** The mean absolute error over a span, in units of the history's mean yearly change (MASE). */
export function scaledError({ history, future }: Case, forecast: ArrayLike<number>, [first, last]: Span): number {
  let sum = 0;
  for (let h = first - 1; h < last; h++) sum += Math.abs(future[h] - forecast[h]);
  return Math.max(LEAST_ERROR, sum / (last - first + 1) / yearlyChange(history.outcome));
}

/** The share of a span's months that lie within a band. */
export function coverage(
  { future }: Case,
  bands: Bands<ArrayLike<number>>,
  level: 80 | 95,
  [first, last]: Span,
): number {
  const [lower, upper] = [bands[`lower_${level}`], bands[`upper_${level}`]];
  let inside = 0;
  for (let h = first - 1; h < last; h++) inside += Number(lower[h] <= future[h] && future[h] <= upper[h]);
  return inside / (last - first + 1);
}

/** Whether the forecast is ever below zero for a series that never was, or above ten times its record. */
export function isAbsurd({ history: { outcome } }: Case, { forecast }: Answer): boolean {
  const floor = Math.min(...outcome) < 0 ? Number.NEGATIVE_INFINITY : 0;
  const ceiling = 10 * Math.max(...outcome.map(Math.abs));
  return forecast.some((value) => value < floor || value > ceiling);
}

/** Each value's rank less the middle rank. Equal values share the mean of their ranks. */
function centredRanks(values: readonly number[]): number[] {
  return values.map((value) => values.reduce((rank, other) => rank + Math.sign(value - other), 0) / 2);
}

/** Spearman's correlation, or 0 if either list is constant. */
export function rankCorrelation(first: readonly number[], second: readonly number[]): number {
  const [a, b] = [first, second].map(centredRanks);
  const product = (x: number[], y: number[]): number => x.reduce((sum, value, i) => sum + value * y[i], 0);
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b)) || 0;
}
