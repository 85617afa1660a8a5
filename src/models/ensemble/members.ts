import { DAMPING } from "../bvar/iterate.ts";
import { approach, recentGrowth, recentMean } from "../robust/growth.ts";
import { seasonAhead } from "../robust/prepare.ts";
import { recoveryPath } from "../robust/recovery.ts";
import type { Evidence } from "./evidence.ts";

/** One simple forecast of one part, on the model's scale, for each month ahead. */
export type Member = (evidence: Evidence, horizon: number) => Float64Array;

/** A forecast is the sum of these parts, and each part is a weighted mean of its members. */
export const PARTS = ["level", "trend", "season", "recovery"] as const;
export type Part = (typeof PARTS)[number];

/**
 * An exponentially weighted mean of the adjusted series, with each month carried to the last at the steady growth.
 * A month weighs `memory` times the one after it, and a December `januaryMemory` times.
 */
function weightedLevel(memory: number, januaryMemory = memory): Member {
  return constant(({ outcome: { adjusted, firstMonth }, bvar }) => {
    const last = adjusted.length - 1;
    let [sum, total, weight] = [0, 0, 1];
    for (let t = last; t >= 0 && weight > 1e-3; t--) {
      sum += weight * (adjusted[t] + bvar.steadyGrowth * (last - t));
      total += weight;
      weight *= (firstMonth + t) % 12 === 0 ? januaryMemory : memory;
    }
    return sum / total;
  });
}

/** The monthly slope of the least-squares line through the last `months`. */
function recentSlope(series: Float64Array, months: number): number {
  const recent = series.subarray(-months);
  const n = recent.length;
  return recent.reduce((sum, value, t) => sum + value * (t - (n - 1) / 2), 0) / ((n * (n * n - 1)) / 12);
}

function constant(value: (evidence: Evidence) => number): Member {
  return (evidence, horizon) => new Float64Array(horizon).fill(value(evidence));
}

/** Growth that shrinks by `damping` each month. */
function drift(growth: (evidence: Evidence) => number, damping: number): Member {
  return (evidence, horizon) => approach((growth(evidence) * damping) / (1 - damping), damping, horizon);
}

/** The season from another pattern. The level was measured with the blended one, and is corrected for the difference. */
function season(pattern: (evidence: Evidence) => Float64Array): Member {
  return (evidence, horizon) => {
    const ahead = pattern(evidence);
    let [difference, total] = [0, 0];
    for (let month = 11, weight = 1; month >= 0; month--, weight *= 1 - evidence.simple.levelGain) {
      difference += weight * (ahead[month] - seasonAhead(evidence.outcome, month));
      total += weight;
    }
    return new Float64Array(horizon).map((_, h) => ahead[h % 12] - difference / total);
  };
}

export const MEMBERS: Record<Part, Record<string, Member>> = {
  level: {
    last_month: weightedLevel(0),
    // Recodes too small to count as shocks also come in January, so the months before it count less.
    smoothed: weightedLevel(0.75, 0.3),
    long_memory: weightedLevel(0.93),
  },
  // Each is a distance from the level.
  trend: {
    flat: constant(() => 0),
    line_12: drift(({ outcome }) => recentSlope(outcome.adjusted, 12), DAMPING),
    drift_36: drift(({ outcome }) => recentGrowth(outcome.adjusted, 36), 0.99),
    fast_years: drift(({ outcome }) => outcome.growth.high, DAMPING),
    back_to_mean: ({ outcome, simple }, horizon) =>
      approach(recentMean(outcome.adjusted, 60) - simple.level, 0.97, horizon),
    damped_trend: (evidence, horizon) => {
      const { damped, simple } = evidence;
      return drift(() => damped.slope, 0.96)(evidence, horizon).map((value) => value + damped.level - simple.level);
    },
    airline: ({ airline, outcome, simple }, horizon) =>
      airline.predict(horizon).map((value, h) => value - seasonAhead(outcome, h) - simple.level),
    bvar: ({ bvar, simple }, horizon) => bvar.predict(horizon).map((value) => value - simple.level),
  },
  season: {
    short_memory: season(({ outcome }) => outcome.seasons[0].ahead),
    long_memory: season(({ outcome }) => outcome.seasons[3].ahead),
    none: season(() => new Float64Array(12)),
  },
  recovery: { expected: ({ open }, horizon) => recoveryPath(open, horizon) },
};
