import { BLOCKS, type LaggedSeries } from "./lags.ts";

/** Weighted cross-products of the regressors (X) and the equations' targets (y). */
export interface Moments {
  readonly size: number;
  readonly months: number;
  /** Lower triangle, row by row in a square. */
  readonly xx: Float64Array;
  readonly xy: readonly Float64Array[];
  /** Of the outcome. */
  readonly yy: number;
}

const FIRST_MONTH_FITTED = 4;
/** A series' blocks, then its growth. */
const COLUMNS = BLOCKS + 1;

/** Appends a column's products with a series' six. One pass for all six is much faster than six. */
function addProducts(
  column: Float64Array,
  trust: Float64Array,
  end: number,
  other: LaggedSeries,
  sums: number[],
): void {
  const { blocks, growth } = other;
  const [a, b, c, d, e] = blocks;
  let withA = 0;
  let withB = 0;
  let withC = 0;
  let withD = 0;
  let withE = 0;
  let withGrowth = 0;
  for (let t = FIRST_MONTH_FITTED; t < end; t++) {
    const value = trust[t] * column[t];
    withA += value * a[t];
    withB += value * b[t];
    withC += value * c[t];
    withD += value * d[t];
    withE += value * e[t];
    withGrowth += value * growth[t];
  }
  sums.push(withA, withB, withC, withD, withE, withGrowth);
}

/** The weighted products of each column of `a` with each column of `b`, row by row, over the months before `end`. */
function pairProducts(a: LaggedSeries, b: LaggedSeries, trust: Float64Array, end: number): readonly number[] {
  const sums: number[] = [];
  for (const column of a.blocks) addProducts(column, trust, end, b, sums);
  addProducts(a.growth, trust, end, b, sums);
  return sums;
}

/** What the systems of one outcome, fitted to the same months, can share. */
export interface Sample {
  /** The months fitted, each counting by its weight. */
  readonly months: number;
  products(a: LaggedSeries, b: LaggedSeries): readonly number[];
}

/** The months that all series have. Those in a shock of the outcome count less, as in Lenza and Primiceri (2022). */
export function sampleOf(system: readonly LaggedSeries[]): Sample {
  const end = Math.min(...system.map(({ growth }) => growth.length));
  const { trust } = system[0].prepared;
  let months = 0;
  for (let t = FIRST_MONTH_FITTED; t < end; t++) months += trust[t];
  return { months, products: (a, b) => pairProducts(a, b, trust, end) };
}

/** Gathers a system's moments from those of its pairs. It overwrites `xx` and `xy`. */
export function gatherMoments(
  system: readonly LaggedSeries[],
  sample: Sample,
  { xx, xy }: Pick<Moments, "xx" | "xy">,
): Moments {
  const size = system.length * BLOCKS;
  let yy = 0;
  for (let a = 0; a < system.length; a++) {
    for (let b = 0; b <= a; b++) {
      const products = sample.products(system[a], system[b]);
      const withA = xy[a];
      const withB = xy[b];
      for (let i = 0, at = 0; i < BLOCKS; i++, at += COLUMNS) {
        const row = (a * BLOCKS + i) * size + b * BLOCKS;
        xx[row] = products[at];
        xx[row + 1] = products[at + 1];
        xx[row + 2] = products[at + 2];
        xx[row + 3] = products[at + 3];
        xx[row + 4] = products[at + 4];
        withA[b * BLOCKS + i] = products[BLOCKS * COLUMNS + i];
        withB[a * BLOCKS + i] = products[at + BLOCKS];
      }
      if (a === 0) yy = products[COLUMNS * COLUMNS - 1];
    }
  }
  return { size, months: sample.months, xx, xy, yy };
}
