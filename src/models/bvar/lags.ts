import type { PreparedSeries } from "../robust/prepare.ts";

/** The last lag of each block. Lags in a block share one coefficient, so 24 lags cost five regressors a series. */
export const BLOCK_ENDS = [1, 3, 6, 12, 24];
export const BLOCKS = BLOCK_ENDS.length;
export const LAGS = BLOCK_ENDS[BLOCKS - 1];
export const B = {
  steady: 0.6,
  own: 0.15,
  ownSd: 0.7,
  cross: 0.03,
  crossSd: 1,
  decay: 0.5,
  mem: 1,
  clip: 4,
  damp: 0.995,
  m1: 0,
  m2: 0,
  m3: 0,
  m4: 0,
  m5: 0,
  cdecay: 1,
};

/** One series as the VAR sees it. It depends on no other series, so many predictor sets can share it. */
export interface LaggedSeries {
  readonly prepared: PreparedSeries;
  /** The monthly growth that the series settles at. */
  readonly steadyGrowth: number;
  /** Each month's growth less the steady growth, in units of the series' volatility. */
  readonly growth: Float64Array;
  /** Running sums of `growth`: `totals[LAGS + t]` is the sum of the months before `t`. */
  readonly totals: Float64Array;
  /** For each block and month, the sum of the block's lags. */
  readonly blocks: readonly Float64Array[];
}

/** The sum of a block's lags at month `t`. Months before the series count as steady. */
export function blockSum(totals: Float64Array, block: number, t: number): number {
  return totals[LAGS + t - (block === 0 ? 0 : BLOCK_ENDS[block - 1])] - totals[LAGS + t - BLOCK_ENDS[block]];
}

export function lagSeries(prepared: PreparedSeries): LaggedSeries {
  const { adjusted, drift, volatility } = prepared;
  const n = adjusted.length;
  // A drift that chance could have made is mostly shrunk away.
  const evidence = n * (drift / volatility) ** 2;
  const steadyGrowth = drift * (B.steady + (1 - B.steady) * (evidence / (evidence + 400)));
  const growth = new Float64Array(n);
  const totals = new Float64Array(LAGS + n + 1);
  for (let t = 1; t < n; t++) {
    growth[t] = (adjusted[t] - adjusted[t - 1] - steadyGrowth) / volatility;
    totals[LAGS + t + 1] = totals[LAGS + t] + growth[t];
  }
  const blocks = BLOCK_ENDS.map((_, block) => {
    const sums = new Float64Array(n);
    for (let t = 0; t < n; t++) sums[t] = blockSum(totals, block, t);
    return sums;
  });
  return { prepared, steadyGrowth, growth, totals, blocks };
}
