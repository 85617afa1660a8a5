import { DAMPING } from "../bvar/iterate.ts";
import type { Evidence } from "./evidence.ts";
import { describe } from "./features.ts";
import { MEMBERS, PARTS, type Part } from "./members.ts";
import { KNOTS, knotShares, type WeightRules, weightsAtKnots } from "./weights.ts";

/** For each part and member, its weight at each of `KNOTS`. */
export type Weights = Record<Part, Record<string, number[]>>;

const LAST_KNOT = KNOTS[KNOTS.length - 1];
const KNOT_SHARES = Array.from({ length: LAST_KNOT }, (_, h) => knotShares(h + 1));
/** The part of any growth beyond the steady rate that is left after each month. */
const EXCESS_DAMPING = 0.9;

export function chooseWeights(evidence: Evidence, rules: WeightRules): Weights {
  const features = describe(evidence);
  const weigh = (part: Part): Record<string, number[]> => {
    const rule = rules[part];
    const atKnots = weightsAtKnots(rule, features[part]);
    return Object.fromEntries(rule.members.map((name, m) => [name, atKnots.map((weights) => weights[m])]));
  };
  return { level: weigh("level"), trend: weigh("trend"), season: weigh("season"), recovery: weigh("recovery") };
}

function combinePart(evidence: Evidence, part: Part, weights: Weights, horizon: number): Float64Array {
  const combined = new Float64Array(horizon);
  for (const [name, atKnots] of Object.entries(weights[part])) {
    const path = MEMBERS[part][name](evidence, horizon);
    for (let h = 0; h < horizon; h++) {
      const shares = KNOT_SHARES[Math.min(h, LAST_KNOT - 1)];
      for (let k = 0; k < shares.length; k++) combined[h] += shares[k] * atKnots[k] * path[h];
    }
  }
  return combined;
}

/** After the last knot, the trend's growth gives way to the steady growth of the series. */
function settle(trend: Float64Array, steadyGrowth: number): void {
  if (trend.length <= LAST_KNOT) return;
  const last = LAST_KNOT - 1;
  // Over a whole year, because the airline member has a season of its own.
  let excess = (trend[last] - trend[last - 12]) / 12 - steadyGrowth;
  let steady = steadyGrowth;
  for (let h = LAST_KNOT; h < trend.length; h++) {
    excess *= EXCESS_DAMPING;
    steady *= DAMPING;
    trend[h] = trend[h - 1] + steady + excess;
  }
}

/** The forecast on the model's scale. */
export function combine(evidence: Evidence, weights: Weights, horizon: number): Float64Array {
  const forecast = new Float64Array(horizon);
  for (const part of PARTS) {
    const path = combinePart(evidence, part, weights, horizon);
    if (part === "trend") settle(path, evidence.bvar.steadyGrowth);
    for (let h = 0; h < horizon; h++) forecast[h] += path[h];
  }
  return forecast;
}
