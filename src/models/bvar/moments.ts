import type { LaggedSeries } from "./lags.ts";

/** Weighted cross-products of the regressors (X) and the equations' targets (y). */
export interface Moments {
  readonly size: number;
  readonly months: number;
  /** Lower triangle, row by row in a square. */
  readonly xx: Float64Array;
  readonly xy: readonly Float64Array[];
  readonly yy: readonly number[];
}

const FIRST_MONTH_FITTED = 4;

function dot(a: Float64Array, b: Float64Array, end: number): number {
  let even = 0;
  let odd = 0;
  let t = FIRST_MONTH_FITTED;
  for (; t + 1 < end; t += 2) {
    even += a[t] * b[t];
    odd += a[t + 1] * b[t + 1];
  }
  return even + odd + (t < end ? a[t] * b[t] : 0);
}

/** Months in which the outcome is in a shock count less, as in Lenza and Primiceri (2022). */
export function crossProducts(system: readonly LaggedSeries[]): Moments {
  const end = Math.min(...system.map(({ growth }) => growth.length));
  const { trust } = system[0].prepared;
  const regressors = system.flatMap(({ blocks }) => blocks);
  const size = regressors.length;
  const weighted = new Float64Array(end);
  const weigh = (column: Float64Array): void => {
    for (let t = 0; t < end; t++) weighted[t] = trust[t] * column[t];
  };
  const xx = new Float64Array(size * size);
  const xy = system.map(() => new Float64Array(size));
  for (let i = 0; i < size; i++) {
    weigh(regressors[i]);
    for (let j = 0; j <= i; j++) xx[i * size + j] = dot(weighted, regressors[j], end);
    for (let k = 0; k < system.length; k++) xy[k][i] = dot(weighted, system[k].growth, end);
  }
  const yy = system.map(({ growth }) => {
    weigh(growth);
    return dot(weighted, growth, end);
  });
  let months = 0;
  for (let t = FIRST_MONTH_FITTED; t < end; t++) months += trust[t];
  return { size, months, xx, xy, yy };
}
