import type { PreparedSeries } from "../robust/prepare.ts";

/** The last lag of each block. Lags in a block share one coefficient, so 24 lags cost five regressors a series. */
export const BLOCK_ENDS = [1, 3, 6, 12, 24];
export const BLOCKS = BLOCK_ENDS.length;
export const LAGS = BLOCK_ENDS[BLOCKS - 1];
/** The share of the median growth that is always kept, and the squared t-ratio at which half of the rest is. */
const KEPT_GROWTH = 0.55;
const CONVINCING_EVIDENCE = 400;

/** One series as the VAR sees it. It depends on no other series, so many predictor sets can share it. */
export interface LaggedSeries {
  readonly prepared: PreparedSeries;
  /** The monthly growth that the series settles at. */
  readonly steadyGrowth: number;
  /** Each month's growth less the steady growth, in standard deviations. */
  readonly growth: Float64Array;
  /** Running sums of `growth`: `totals[LAGS + t]` is the sum of the months before `t`. */
  readonly totals: Float64Array;
  /** For each block and month, the sum of the block's lags. */
  readonly blocks: readonly Float64Array[];
}

/** The sum of a block's lags at month `t`. Months before the series count as steady. */
function blockSum(totals: Float64Array, block: number, t: number): number {
  return totals[LAGS + t - (block === 0 ? 0 : BLOCK_ENDS[block - 1])] - totals[LAGS + t - BLOCK_ENDS[block]];
}

export function lagSeries(prepared: PreparedSeries): LaggedSeries {
  const { adjusted } = prepared;
  const { median, monthlyDeviation } = prepared.growth;
  const n = adjusted.length;
  // Past growth carries on only in part, unless it has been very regular.
  const evidence = n * (median / monthlyDeviation) ** 2;
  const steadyGrowth = median * (KEPT_GROWTH + ((1 - KEPT_GROWTH) * evidence) / (evidence + CONVINCING_EVIDENCE));
  const growth = new Float64Array(n);
  const totals = new Float64Array(LAGS + n + 1);
  for (let t = 1; t < n; t++) {
    growth[t] = (adjusted[t] - adjusted[t - 1] - steadyGrowth) / monthlyDeviation;
    totals[LAGS + t + 1] = totals[LAGS + t] + growth[t];
  }
  const blocks = BLOCK_ENDS.map((_, block) => {
    const sums = new Float64Array(n);
    for (let t = 0; t < n; t++) sums[t] = blockSum(totals, block, t);
    return sums;
  });
  return { prepared, steadyGrowth, growth, totals, blocks };
}
