import { recentGrowth } from "../robust/growth.ts";
import { seasonAhead } from "../robust/prepare.ts";
import { closableGap } from "../robust/recovery.ts";
import type { Evidence } from "./evidence.ts";

/** One opinion on one part of the forecast, on the model's scale, for each month ahead. */
export type Member = (evidence: Evidence, horizon: number) => Float64Array;

/** A forecast is the sum of these parts, and each part is a weighted mean of its members. */
export const PARTS = ["level", "trend", "season", "recovery"] as const;
export type Part = (typeof PARTS)[number];

/** The mean of the last `months`, carried forward from its middle to the last month at the given growth. */
function recentMean(series: Float64Array, months: number, growth: number): number {
  const recent = series.subarray(-months);
  return recent.reduce((sum, value) => sum + value) / recent.length + (growth * (recent.length - 1)) / 2;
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

/** Moves towards a total, with `persistence` of the distance left after each month. */
function approach(total: (evidence: Evidence) => number, persistence: number): Member {
  return (evidence, horizon) => {
    const path = new Float64Array(horizon);
    const distance = total(evidence);
    for (let h = 0, left = persistence; h < horizon; h++, left *= persistence) path[h] = distance * (1 - left);
    return path;
  };
}

/** Growth that shrinks by `damping` each month. */
function drift(growth: (evidence: Evidence) => number, damping: number): Member {
  return approach((evidence) => (growth(evidence) * damping) / (1 - damping), damping);
}

function driftOfLast(months: number, damping: number): Member {
  return drift(({ outcome }) => recentGrowth(outcome.adjusted, months), damping);
}

function sum(first: Member, second: Member): Member {
  return (evidence, horizon) => {
    const added = second(evidence, horizon);
    return first(evidence, horizon).map((value, h) => value + added[h]);
  };
}

/** The season from another pattern. The level was measured with the blended one, and is corrected for the difference. */
function otherSeason(pattern: (evidence: Evidence) => Float64Array): Member {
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

const gap = ({ open }: Evidence): number => (open ? closableGap(open) : 0);
const SLOW = 0.995;

export const MEMBERS: Record<Part, Record<string, Member>> = {
  level: {
    last_month: constant(({ outcome }) => recentMean(outcome.adjusted, 1, 0)),
    smoothed: constant(({ simple }) => simple.level),
    last_year: constant(({ outcome: { adjusted } }) => recentMean(adjusted, 12, recentGrowth(adjusted, 24))),
  },
  // Each is a distance from the smoothed level.
  trend: {
    flat: constant(() => 0),
    drift_3: driftOfLast(3, 0.9),
    drift_6: driftOfLast(6, 0.95),
    drift_12: driftOfLast(12, 0.97),
    drift_36: driftOfLast(36, 0.99),
    drift_96: driftOfLast(96, SLOW),
    line_12: drift(({ outcome }) => recentSlope(outcome.adjusted, 12), SLOW),
    line_24: drift(({ outcome }) => recentSlope(outcome.adjusted, 24), SLOW),
    drift_with_shocks: drift(({ shocked }) => recentGrowth(shocked, 12), 0.9),
    slow_years: drift(({ outcome }) => outcome.growth.low, SLOW),
    median_year: drift(({ outcome }) => outcome.growth.median, SLOW),
    fast_years: drift(({ outcome }) => outcome.growth.high, SLOW),
    back_to_mean: approach(({ outcome, simple }) => recentMean(outcome.adjusted, 60, 0) - simple.level, 0.97),
    back_to_trend: sum(
      approach(({ outcome, simple }) => recentMean(outcome.adjusted, 60, outcome.growth.mean) - simple.level, 0.96),
      drift(({ outcome }) => outcome.growth.mean, SLOW),
    ),
    damped_trend: sum(
      constant(({ damped, simple }) => damped.level - simple.level),
      drift(({ damped }) => damped.slope, 0.96),
    ),
    airline: ({ airline, outcome, simple }, horizon) =>
      airline.predict(horizon).map((value, h) => value - seasonAhead(outcome, h) - simple.level),
    bvar: ({ bvar, simple }, horizon) => bvar.predict(horizon).map((value) => value - simple.level),
  },
  season: {
    blended: ({ outcome }, horizon) => new Float64Array(horizon).map((_, h) => seasonAhead(outcome, h)),
    short_memory: otherSeason(({ outcome }) => outcome.seasons[1].ahead),
    long_memory: otherSeason(({ outcome }) => outcome.seasons[3].ahead),
    none: otherSeason(() => new Float64Array(12)),
  },
  recovery: {
    none: constant(() => 0),
    at_once: approach(gap, 0.5),
    fast: approach(gap, 0.87),
    slow: approach(gap, 0.96),
    deepening: approach((evidence) => -gap(evidence) / 2, 0.7),
  },
};
