import { BLOCKS, type LaggedSeries } from "./lags.ts";

/** Weighted cross-products of the regressors (X) and the equations' targets (y). */
export interface Moments {
  readonly size: number;
  readonly months: number;
  /** Lower triangle, row by row in a square. */
  readonly xx: Float64Array;
  readonly xy: readonly number[][];
  readonly yy: readonly number[];
}

const FIRST_MONTH_FITTED = 4;

/** One column's products with a series' five blocks and its growth. One pass for all six is much faster than six. */
function products(column: Float64Array, { blocks, growth }: LaggedSeries, sums: Float64Array): void {
  const [a, b, c, d, e] = blocks;
  let [withA, withB, withC, withD, withE, withGrowth] = [0, 0, 0, 0, 0, 0];
  for (let t = FIRST_MONTH_FITTED; t < column.length; t++) {
    const value = column[t];
    withA += value * a[t];
    withB += value * b[t];
    withC += value * c[t];
    withD += value * d[t];
    withE += value * e[t];
    withGrowth += value * growth[t];
  }
  sums[0] = withA;
  sums[1] = withB;
  sums[2] = withC;
  sums[3] = withD;
  sums[4] = withE;
  sums[BLOCKS] = withGrowth;
}

/** Months in which the outcome is in a shock count less, as in Lenza and Primiceri (2022). */
export function crossProducts(system: readonly LaggedSeries[]): Moments {
  const end = Math.min(...system.map(({ growth }) => growth.length));
  const { trust } = system[0].prepared;
  const size = system.length * BLOCKS;
  const xx = new Float64Array(size * size);
  const xy = system.map(() => new Array<number>(size).fill(0));
  const yy: number[] = [];
  const weighted = new Float64Array(end);
  const sums = new Float64Array(BLOCKS + 1);
  const weigh = (column: Float64Array): void => {
    for (let t = 0; t < end; t++) weighted[t] = trust[t] * column[t];
  };
  for (let k = 0; k < system.length; k++) {
    for (let block = 0; block < BLOCKS; block++) {
      const row = k * BLOCKS + block;
      weigh(system[k].blocks[block]);
      for (let other = 0; other <= k; other++) {
        products(weighted, system[other], sums);
        for (let j = 0; j < BLOCKS; j++) xx[row * size + other * BLOCKS + j] = sums[j];
        xy[other][row] = sums[BLOCKS];
      }
    }
    weigh(system[k].growth);
    for (let other = 0; other <= k; other++) {
      products(weighted, system[other], sums);
      for (let j = 0; j < BLOCKS; j++) xy[k][other * BLOCKS + j] = sums[j];
    }
    yy.push(sums[BLOCKS]);
  }
  let months = 0;
  for (let t = FIRST_MONTH_FITTED; t < end; t++) months += trust[t];
  return { size, months, xx, xy, yy };
}
