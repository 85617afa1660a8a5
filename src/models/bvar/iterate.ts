import { clamp } from "../../numerics/order-statistics.ts";
import { zeros } from "../../numerics/zeros.ts";
import { BLOCK_ENDS, BLOCKS, LAGS, type LaggedSeries } from "./lags.ts";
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
  const count = system.length;
  let start = origin;
  for (const { growth } of system) start = Math.min(start, growth.length);
  // Each series' running sums from `LAGS` months before `start`, one series after another.
  const span = LAGS + origin + horizon + 1 - start;
  const totals = zeros(count * span);
  for (let k = 0; k < count; k++) {
    const known = system[k].totals;
    for (let i = Math.min(span, known.length - start) - 1; i >= 0; i--) totals[k * span + i] = known[start + i];
  }
  const regressors = zeros(count * BLOCKS);
  const path = zeros(horizon);
  let level = prepared.adjusted[origin - 1];
  let damping = 1;
  for (let t = start; t < origin + horizon; t++) {
    for (let k = 0, at = t - start; k < count; k++, at += span) {
      // `blockSum` for every block, with each running sum read once.
      const now = at + LAGS;
      const a = totals[now - BLOCK_ENDS[0]];
      const b = totals[now - BLOCK_ENDS[1]];
      const c = totals[now - BLOCK_ENDS[2]];
      const d = totals[now - BLOCK_ENDS[3]];
      const e = totals[now - BLOCK_ENDS[4]];
      regressors[k * BLOCKS] = totals[now] - a;
      regressors[k * BLOCKS + 1] = a - b;
      regressors[k * BLOCKS + 2] = b - c;
      regressors[k * BLOCKS + 3] = c - d;
      regressors[k * BLOCKS + 4] = d - e;
    }
    for (let k = 0, at = LAGS + t - start; k < count; k++, at += span) {
      if (t < system[k].growth.length) continue;
      const growth = clamp(fitted(coefficients[k], regressors) * damping, -FASTEST_GROWTH, FASTEST_GROWTH);
      totals[at + 1] = totals[at] + growth;
      if (k > 0) continue;
      level += steadyGrowth * damping + growth * prepared.growth.monthlyDeviation;
      path[t - origin] = level;
    }
    if (t >= origin) damping *= DAMPING;
  }
  return path;
}

function fitted(weights: Float64Array, x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i += BLOCKS) {
    sum +=
      weights[i] * x[i] +
      weights[i + 1] * x[i + 1] +
      weights[i + 2] * x[i + 2] +
      (weights[i + 3] * x[i + 3] + weights[i + 4] * x[i + 4]);
  }
  return sum;
}
