import { clamp } from "../../numerics/order-statistics.ts";
import type { Part } from "./members.ts";

/** The months ahead at which weights are set. They are interpolated in between, and stay as they are after the last. */
export const KNOTS = [1, 8, 24];
/** A feature further from its mean than this many standard deviations is beyond what the rule was fitted on. */
const FEATURE_LIMIT = 4;

/** A multinomial logit from a history's features to the weights of one part's members. Rows hold one value a member. */
export interface WeightRule {
  readonly members: readonly string[];
  /** One row a knot. */
  readonly intercepts: readonly (readonly number[])[];
  /** For each feature its mean and standard deviation, and then its row of slopes. */
  readonly features: Readonly<Record<string, readonly number[]>>;
}

export type WeightRules = Readonly<Record<Part, WeightRule>>;

export function standardise(value: number, mean: number, deviation: number): number {
  return clamp((value - mean) / deviation, -FEATURE_LIMIT, FEATURE_LIMIT);
}

/** For each knot, the members' weights. They are positive and sum to 1. */
export function weightsAtKnots(rule: WeightRule, features: Record<string, number>): number[][] {
  const scores = rule.members.map(() => 0);
  for (const [name, [mean, deviation, ...slopes]] of Object.entries(rule.features)) {
    const value = standardise(features[name], mean, deviation);
    for (let m = 0; m < scores.length; m++) scores[m] += slopes[m] * value;
  }
  return rule.intercepts.map((intercepts) => {
    const odds = scores.map((score, m) => Math.exp(score + intercepts[m]));
    const total = odds.reduce((sum, value) => sum + value);
    return odds.map((value) => value / total);
  });
}

/** The share of each knot's weights in the weights for `month` months ahead. */
export function knotShares(month: number): number[] {
  return KNOTS.map((knot, k) => {
    const neighbour = KNOTS[month < knot ? k - 1 : k + 1];
    return neighbour === undefined ? 1 : Math.max(0, 1 - (month - knot) / (neighbour - knot));
  });
}
