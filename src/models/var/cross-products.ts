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

export function emptyEquations(seriesCount: number): NormalEquations {
  const size = regressorCount(seriesCount) + seriesCount;
  const buffer = new Float64Array(size * size + size);
  return { matrix: buffer.subarray(0, size * size), size, floors: buffer.subarray(size * size) };
}

/**
 * Cross-products of lagged series over a window that only grows. Only products with an unlagged series are summed.
 * Lagging both columns by a month adds one term and removes one, which gives all the others.
 */
export class CrossProducts {
  private readonly series: readonly Float64Array[];
  /** Sums of a[t] b[t - lag], by a, b and lag. */
  private readonly sums: Float64Array;
  private length = LAGS;

  constructor(series: readonly Float64Array[]) {
    this.series = series;
    this.sums = new Float64Array(series.length * series.length * SHIFTS);
  }

  /** The equations for the first `length` changes, which must be no fewer than at the last call. */
  upTo(length: number, equations: NormalEquations = emptyEquations(this.series.length)): NormalEquations {
    this.extend(length);
    const { series, sums } = this;
    const { matrix, size, floors } = equations;
    const count = series.length;
    const responses = regressorCount(count);
    const column = (index: number, lag: number): number => (lag === 0 ? responses + index : index * LAGS + lag);

    matrix[0] = length - LAGS;
    for (let first = 0; first < count; first++) {
      const a = series[first];
      let total = 0;
      for (let t = LAGS; t < length; t++) total += a[t];
      for (let lag = 0; lag <= LAGS; lag++) {
        if (lag > 0) total += a[LAGS - lag] - a[length - lag];
        matrix[column(first, lag) * size] = total;
      }
      for (let second = 0; second < count; second++) {
        const b = series[second];
        for (let gap = second > first ? 1 : 0; gap <= LAGS; gap++) {
          let sum = sums[(first * count + second) * SHIFTS + gap];
          for (let lag = 0; lag + gap <= LAGS; lag++) {
            if (lag > 0) sum += a[LAGS - lag] * b[LAGS - lag - gap] - a[length - lag] * b[length - lag - gap];
            const i = column(first, lag);
            const j = column(second, lag + gap);
            matrix[i > j ? i * size + j : j * size + i] = sum;
          }
        }
      }
      const squares = Math.max(matrix[column(first, 0) * (size + 1)], matrix[column(first, LAGS) * (size + 1)]);
      for (let lag = 0; lag <= LAGS; lag++) floors[column(first, lag)] = PIVOT_FLOOR * squares;
    }
    return equations;
  }

  private extend(length: number): void {
    const { series, sums, length: from } = this;
    let at = 0;
    for (const a of series) {
      for (const b of series) {
        // One pass for all seven lags, with the sums in registers: this is the hottest loop of a VAR.
        let s0 = sums[at];
        let s1 = sums[at + 1];
        let s2 = sums[at + 2];
        let s3 = sums[at + 3];
        let s4 = sums[at + 4];
        let s5 = sums[at + 5];
        let s6 = sums[at + 6];
        for (let t = from; t < length; t++) {
          const value = a[t];
          s0 += value * b[t];
          s1 += value * b[t - 1];
          s2 += value * b[t - 2];
          s3 += value * b[t - 3];
          s4 += value * b[t - 4];
          s5 += value * b[t - 5];
          s6 += value * b[t - 6];
        }
        sums[at++] = s0;
        sums[at++] = s1;
        sums[at++] = s2;
        sums[at++] = s3;
        sums[at++] = s4;
        sums[at++] = s5;
        sums[at++] = s6;
      }
    }
    this.length = length;
  }
}
