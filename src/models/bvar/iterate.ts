import { clamp } from "../../numerics/order-statistics.ts";
import { BLOCKS, blockSum, LAGS, type LaggedSeries } from "./lags.ts";
import type { Posterior } from "./posterior.ts";

/** Shrinks all growth with each month ahead, so that a root near or above 1 dies out. */
export const DAMPING = 0.995;
/** In standard deviations of a month's change. */
const FASTEST_GROWTH = 4;

/**
 * The outcome's adjusted path over the months after its history. A predictor that ends early is stepped forward
 * first, with the other series' observed values in place of their predicted ones.
 */
export function iterate(system: readonly LaggedSeries[], { coefficients }: Posterior, horizon: number): Float64Array {
  const [{ prepared, steadyGrowth }] = system;
  const origin = prepared.adjusted.length;
  const totals = system.map((series) => {
    const extended = new Float64Array(LAGS + origin + horizon + 1);
    extended.set(series.totals);
    return extended;
  });
  const regressors = new Float64Array(system.length * BLOCKS);
  const path = new Float64Array(horizon);
  let level = prepared.adjusted[origin - 1];
  let damping = 1;
  for (let t = Math.min(...system.map(({ growth }) => growth.length)); t < origin + horizon; t++) {
    for (let k = 0; k < system.length; k++) {
      for (let block = 0; block < BLOCKS; block++) regressors[k * BLOCKS + block] = blockSum(totals[k], block, t);
    }
    for (let k = 0; k < system.length; k++) {
      if (t < system[k].growth.length) continue;
      const equation = coefficients[k];
      let growth = 0;
      for (let i = 0; i < regressors.length; i++) growth += equation[i] * regressors[i];
      growth = clamp(growth * damping, -FASTEST_GROWTH, FASTEST_GROWTH);
      totals[k][LAGS + t + 1] = totals[k][LAGS + t] + growth;
      if (k > 0) continue;
      level += steadyGrowth * damping + growth * prepared.growth.monthlyDeviation;
      path[t - origin] = level;
    }
    if (t >= origin) damping *= DAMPING;
  }
  return path;
}
