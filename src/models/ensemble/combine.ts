import { DAMPING } from "../bvar/iterate.ts";
import type { Evidence } from "./evidence.ts";
import { MEMBERS, PARTS, type Part } from "./members.ts";
import { KNOTS, knotShares, type Weights } from "./weights.ts";

const LAST_KNOT = KNOTS[KNOTS.length - 1];
const KNOT_SHARES = Array.from({ length: LAST_KNOT }, (_, h) => knotShares(h + 1));
/** The part of any growth beyond the steady rate that is left after each month. */
const EXCESS_DAMPING = 0.9;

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

/** The trend. After the last knot, its growth gives way to the steady growth of the series. */
function combineTrend(evidence: Evidence, weights: Weights, horizon: number): Float64Array {
  const trend = new Float64Array(horizon);
  trend.set(combinePart(evidence, "trend", weights, Math.min(horizon, LAST_KNOT)));
  let steady = evidence.bvar.steadyGrowth;
  // Over a whole year, because the airline member has a season of its own.
  let excess = (trend[LAST_KNOT - 1] - trend[LAST_KNOT - 13]) / 12 - steady;
  for (let h = LAST_KNOT; h < horizon; h++) {
    excess *= EXCESS_DAMPING;
    steady *= DAMPING;
    trend[h] = trend[h - 1] + steady + excess;
  }
  return trend;
}

/** The forecast on the model's scale. */
export function combine(evidence: Evidence, weights: Weights, horizon: number): Float64Array {
  const forecast = new Float64Array(horizon);
  for (const part of PARTS) {
    const path =
      part === "trend" ? combineTrend(evidence, weights, horizon) : combinePart(evidence, part, weights, horizon);
    for (let h = 0; h < horizon; h++) forecast[h] += path[h];
  }
  return forecast;
}
