import { roundTo } from "../../numerics/round.ts";
import { zeros } from "../../numerics/zeros.ts";
import { type Changes, LAGS, PERIOD, regressorCount } from "./design.ts";

/** Reused between calls, as allocating it costs more than filling it. */
let paths = new Float64Array(0);

/**
 * Iterates a VAR and gives the outcome's levels in the `horizon` months after its first `months`. Series are known
 * up to there, or up to their own end if that is sooner; from then on their equations stand in for them.
 */
export function project(
  weights: Float64Array,
  changes: readonly Changes[],
  outcome: Float64Array,
  months: number,
  horizon: number,
  decimals: number,
): Float64Array {
  const count = changes.length;
  const width = regressorCount(count);
  const known = months - PERIOD;
  let complete = known;
  for (const { values } of changes) complete = Math.min(complete, values.length);
  const offset = complete - LAGS;
  const steps = known + horizon - offset;
  if (paths.length < count * steps) paths = new Float64Array(count * steps);
  const path = paths;

  for (let step = 0; step < steps; step++) {
    const t = offset + step;
    for (let row = 0; row < count; row++) {
      const observed = changes[row].values;
      if (t < known && t < observed.length) {
        path[row * steps + step] = observed[t];
        continue;
      }
      let sum = weights[row * width];
      for (let series = 0, w = row * width + 1, at = step; series < count; series++, w += LAGS, at += steps) {
        sum +=
          weights[w] * path[at - 1] +
          weights[w + 1] * path[at - 2] +
          weights[w + 2] * path[at - 3] +
          (weights[w + 3] * path[at - 4] + weights[w + 4] * path[at - 5] + weights[w + 5] * path[at - 6]);
      }
      path[row * steps + step] = sum;
    }
  }

  const levels = zeros(horizon);
  const { scale } = changes[0];
  for (let h = 0; h < horizon; h++) {
    const yearBefore = h < PERIOD ? outcome[months - PERIOD + h] : levels[h - PERIOD];
    levels[h] = yearBefore + roundTo(path[known - offset + h] * scale, decimals);
  }
  return levels;
}
