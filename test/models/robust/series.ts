import { seededRandom } from "../../../bench/accuracy/cases.ts";
import { syntheticSeries } from "../synthetic.ts";

export const FIRST_MONTH = 24_000;

export function historyOf(outcome: ArrayLike<number>, predictors: ArrayLike<number>[] = []) {
  return {
    firstMonth: FIRST_MONTH,
    outcome: Float64Array.from(outcome),
    predictors: predictors.map((values, i) => ({ name: `${i}`, values: Float64Array.from(values) })),
  };
}

/** Falls by `depth` in month `start`, after which `persistence` of the loss is left each month. */
export function withShock(values: number[], start: number, depth: number, persistence: number): number[] {
  return values.map((value, t) => (t < start ? value : Math.round(value * (1 - depth * persistence ** (t - start)))));
}

/** Adds sampling noise of up to `share` either way, and rounds to `step`. */
export function noisy(values: number[], share: number, step: number): number[] {
  const random = seededRandom(5);
  return values.map((value) => step * Math.round((value * (1 + share * (2 * random() - 1))) / step));
}

export function meanRelativeError(forecast: ArrayLike<number>, actual: number[]): number {
  return actual.reduce((sum, value, h) => sum + Math.abs(forecast[h] / value - 1), 0) / actual.length;
}

export const [ordinary, ...related] = syntheticSeries(11, 204, 4);
