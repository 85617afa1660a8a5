import { PARTS } from "../../src/models/ensemble/members.ts";
import { KNOTS, type MemberRule, standardise, type WeightRules } from "../../src/models/ensemble/weights.ts";
import { seededRandom } from "./cases.ts";
import { ALL_MEMBERS, type Example } from "./examples.ts";
import { mean, significant } from "./scores.ts";
import { descend, FIRST_SLOPE } from "./weight-descent.ts";

/** The slopes left after each round of pruning. Keeping them all does no better in places that are set aside. */
const SLOPES_KEPT = [220, 170, 140];

function measureFeatures(examples: readonly Example[]): WeightRules["features"] {
  const moments = Object.keys(examples[0].features).map((name) => {
    const values = examples.map(({ features }) => features[name]);
    const centre = mean(values);
    const deviation = Math.sqrt(mean(values.map((value) => (value - centre) ** 2))) || 1;
    return [name, [significant(centre), significant(deviation)]];
  });
  return Object.fromEntries(moments);
}

function toRules(features: WeightRules["features"], coefficients: Float64Array): WeightRules {
  const members = Object.fromEntries(PARTS.map((part) => [part, {} as Record<string, MemberRule>]));
  for (const [m, { part, name }] of ALL_MEMBERS.entries()) {
    const inRow = (row: number): number => Math.round(100 * coefficients[row * ALL_MEMBERS.length + m]) / 100 + 0;
    const slopes = Object.keys(features).map((feature, f) => [feature, inRow(KNOTS.length + f)]);
    members[part][name] = {
      intercepts: KNOTS.map((_, k) => inRow(k)),
      slopes: Object.fromEntries(slopes.filter(([, slope]) => slope !== 0)),
    };
  }
  return { features, members: members as WeightRules["members"] };
}

/** The rules with the least geometric mean error. The smallest slopes are dropped in rounds, and the rest fitted again. */
export function fitWeightRules(examples: readonly Example[]): WeightRules {
  const features = measureFeatures(examples);
  const rows = examples.map((example) => ({
    ...example,
    inputs: Float32Array.from(Object.values(standardise(example.features, features))),
  }));
  const coefficients = new Float64Array(FIRST_SLOPE + rows[0].inputs.length * ALL_MEMBERS.length);
  const random = seededRandom(1);
  for (const kept of [coefficients.length, ...SLOPES_KEPT]) {
    const smallest = coefficients.slice(FIRST_SLOPE).map(Math.abs).sort().reverse()[kept - 1] ?? 0;
    const isFree = Array.from(coefficients, (value, i) => i < FIRST_SLOPE || Math.abs(value) >= smallest);
    coefficients.set(coefficients.map((value, i) => (isFree[i] ? value : 0)));
    descend(rows, coefficients, isFree, random);
  }
  return toRules(features, coefficients);
}
