import { clamp } from "../../numerics/order-statistics.ts";
import type { Features } from "./features.ts";
import { PARTS, type Part } from "./members.ts";

/** The months ahead at which weights are set. They are interpolated in between, and stay as they are after the last. */
export const KNOTS = [1, 8, 24];
/** A feature further from its mean than this many standard deviations is beyond what the rules were fitted on. */
const FEATURE_LIMIT = 4;

/** A member's log odds: an intercept for each knot, plus a slope times each of a few standardised features. */
export interface MemberRule {
  readonly intercepts: readonly number[];
  readonly slopes: Readonly<Features>;
}

/** For each part, a multinomial logit from a history's features to its members' weights. */
export interface WeightRules {
  readonly features: Readonly<Record<string, readonly [mean: number, deviation: number]>>;
  readonly members: Readonly<Record<Part, Readonly<Record<string, MemberRule>>>>;
}

/** For each part and member, its weight at each of `KNOTS`. A part's weights are positive and sum to 1. */
export type Weights = Record<Part, Record<string, number[]>>;

export function standardise(features: Features, moments: WeightRules["features"]): Features {
  const standardised: Features = {};
  for (const name in moments) {
    const [mean, deviation] = moments[name];
    standardised[name] = clamp((features[name] - mean) / deviation, -FEATURE_LIMIT, FEATURE_LIMIT);
  }
  return standardised;
}

function weighMembers(rules: Readonly<Record<string, MemberRule>>, standardised: Features): Weights[Part] {
  const odds = Object.values(rules).map(({ intercepts, slopes }) => {
    let score = 0;
    for (const name in slopes) score += slopes[name] * standardised[name];
    return intercepts.map((intercept) => Math.exp(intercept + score));
  });
  const totals = KNOTS.map((_, k) => odds.reduce((sum, atKnots) => sum + atKnots[k], 0));
  return Object.fromEntries(Object.keys(rules).map((name, m) => [name, odds[m].map((value, k) => value / totals[k])]));
}

export function chooseWeights(features: Features, rules: WeightRules): Weights {
  const standardised = standardise(features, rules.features);
  return Object.fromEntries(PARTS.map((part) => [part, weighMembers(rules.members[part], standardised)])) as Weights;
}

/** The share of each knot's weights in the weights for `month` months ahead. */
export function knotShares(month: number): number[] {
  return KNOTS.map((knot, k) => {
    const neighbour = KNOTS[month < knot ? k - 1 : k + 1];
    return neighbour === undefined ? 1 : Math.max(0, 1 - (month - knot) / (neighbour - knot));
  });
}
