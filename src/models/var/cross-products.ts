import { zeros } from "../../numerics/zeros.ts";
import { LAGS, regressorCount } from "./design.ts";

const SHIFTS = LAGS + 1;

/** A squared pivot under this share of its series' sum of squares leaves the normal equations too few digits. */
const PIVOT_FLOOR = 1e-6;

/** [X Y]'[X Y] of a VAR, as the Cholesky routines take it: the design's columns, then one response a series. */
export interface NormalEquations {
  readonly matrix: Float64Array;
  readonly size: number;
  readonly floors: Float64Array;
}

/** One set of equations for each number of series, reused by every fit. */
const workspaces: NormalEquations[] = [];

function workspace(seriesCount: number): NormalEquations {
  const size = regressorCount(seriesCount) + seriesCount;
  // Wide systems are rare and large, and are not worth keeping.
  const equations = workspaces[seriesCount] ?? { matrix: new Float64Array(size * size), size, floors: zeros(size) };
  if (seriesCount <= 10) workspaces[seriesCount] = equations;
  return equations;
}

/** For each of the growing `lengths` in turn, the seven sums of a[t] b[t - lag] over the rows of the design. */
export function laggedSums(a: Float64Array, b: Float64Array, lengths: readonly number[]): number[] {
  const sums: number[] = [];
  // One pass for all lags and lengths, with the sums in registers: this is the hottest loop of a VAR.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let s4 = 0;
  let s5 = 0;
  let s6 = 0;
  let b1 = b[5];
  let b2 = b[4];
  let b3 = b[3];
  let b4 = b[2];
  let b5 = b[1];
  let b6 = b[0];
  let t = LAGS;
  for (let index = 0; index < lengths.length; index++) {
    for (const length = lengths[index]; t < length; t++) {
      const value = a[t];
      const b0 = b[t];
      s0 += value * b0;
      s1 += value * b1;
      s2 += value * b2;
      s3 += value * b3;
      s4 += value * b4;
      s5 += value * b5;
      s6 += value * b6;
      b6 = b5;
      b5 = b4;
      b4 = b3;
      b3 = b2;
      b2 = b1;
      b1 = b0;
    }
    sums.push(s0, s1, s2, s3, s4, s5, s6);
  }
  return sums;
}

/** `laggedSums`, or a cache of it that systems with series in common share. */
export type PairSums = typeof laggedSums;

/**
 * The cross-products of lagged series in nested windows. Only products with an unlagged series are summed: lagging
 * both columns by a month adds one term and removes one, which gives all the others.
 */
export class CrossProducts {
  private readonly series: readonly Float64Array[];
  private readonly lengths: readonly number[];
  private readonly sums: (readonly number[])[] = [];

  /** `lengths` are the numbers of changes in the windows, in rising order. */
  constructor(series: readonly Float64Array[], lengths: readonly number[], pairSums: PairSums = laggedSums) {
    this.series = series;
    this.lengths = lengths;
    for (const a of series) for (const b of series) this.sums.push(pairSums(a, b, lengths));
  }

  /** A window's equations, which last until the next are asked for. */
  equations(window: number): NormalEquations {
    const { series } = this;
    const count = series.length;
    const length = this.lengths[window];
    const equations = workspace(count);
    const { matrix, size, floors } = equations;
    const responses = regressorCount(count);

    matrix[0] = length - LAGS;
    for (let first = 0; first < count; first++) {
      const a = series[first];
      const lagsOfA = first * LAGS;
      let total = 0;
      for (let t = LAGS; t < length; t++) total += a[t];
      matrix[(responses + first) * size] = total;
      for (let lag = 1; lag <= LAGS; lag++) {
        total += a[LAGS - lag] - a[length - lag];
        matrix[(lagsOfA + lag) * size] = total;
      }

      for (let second = 0; second < count; second++) {
        const b = series[second];
        const sums = this.sums[first * count + second];
        for (let gap = second > first ? 1 : 0; gap <= LAGS; gap++) {
          let sum = sums[window * SHIFTS + gap];
          const laggedB = second * LAGS + gap;
          matrix[(responses + first) * size + (gap === 0 ? responses + second : laggedB)] = sum;
          const corner = second < first ? lagsOfA * size + laggedB : laggedB * size + lagsOfA;
          for (let lag = 1; lag + gap <= LAGS; lag++) {
            sum += a[LAGS - lag] * b[LAGS - lag - gap] - a[length - lag] * b[length - lag - gap];
            matrix[corner + lag * (size + 1)] = sum;
          }
        }
      }

      const squares = Math.max(matrix[(responses + first) * (size + 1)], matrix[(lagsOfA + LAGS) * (size + 1)]);
      floors[responses + first] = PIVOT_FLOOR * squares;
      for (let lag = 1; lag <= LAGS; lag++) floors[lagsOfA + lag] = PIVOT_FLOOR * squares;
    }
    return equations;
  }
}
