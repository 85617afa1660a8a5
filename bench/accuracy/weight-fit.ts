import { gatherEvidence } from "../../src/models/ensemble/evidence.ts";
import { describe } from "../../src/models/ensemble/features.ts";
import { MEMBERS, PARTS, type Part } from "../../src/models/ensemble/members.ts";
import {
  KNOTS,
  knotShares,
  standardise,
  type WeightRule,
  type WeightRules,
} from "../../src/models/ensemble/weights.ts";
import { type Case, SCORED_MONTHS, seededRandom } from "./cases.ts";
import { drawFromFiles } from "./datasets.ts";
import { yearlyChange } from "./scores.ts";
import { isDevelopmentSeries } from "./split.ts";

/** One case, reduced to what the weights act on. Paths are in units of the series' mean yearly change. */
export interface Example {
  readonly baseDate: number;
  /** For each part, its members' paths end to end. */
  readonly paths: readonly Float32Array[];
  readonly features: readonly Record<string, number>[];
  readonly actual: Float64Array;
}

/** One part's rule while it is being fitted: a row of coefficients for each knot, then one for each feature. */
interface Fit {
  readonly members: string[];
  readonly moments: [name: string, mean: number, deviation: number][];
  /** Each example's standardised features. */
  readonly inputs: Float32Array[];
  /** Those of the example in hand, with noise added. */
  readonly noisy: Float32Array;
  readonly coefficients: Float64Array;
  readonly gradient: Float64Array;
  readonly momentum: Float64Array;
  readonly variance: Float64Array;
  /** The weights for the example in hand, knot after knot. */
  readonly weights: Float64Array;
}

const SETTINGS = { steps: 3000, batch: 256, rate: 0.01, slopePenalty: 0.003, interceptPenalty: 0.0001 };
/** Keeps the logarithm of an almost perfect forecast's error from ruling the fit. */
const LEAST_ERROR = 0.1;
/** The deviation of the noise added to standardised features, so that a rule cannot recognise a series or a year. */
const FEATURE_NOISE = 0.7;
const SHARES = Array.from({ length: SCORED_MONTHS }, (_, h) => knotShares(h + 1));
const KNOT_SHARES = KNOTS.map((_, k) => Float64Array.from(SHARES, (shares) => shares[k]));

function toExample({ baseDate, history, future }: Case): Example {
  const evidence = gatherEvidence(history);
  const { modelled, scale } = evidence.outcome;
  const unit = yearlyChange(modelled);
  const features = describe(evidence);
  const paths = PARTS.map((part) => {
    const members = Object.values(MEMBERS[part]);
    const joined = new Float32Array(members.length * SCORED_MONTHS);
    for (const [m, member] of members.entries()) joined.set(member(evidence, SCORED_MONTHS), m * SCORED_MONTHS);
    return joined.map((value) => value / unit);
  });
  const actual = future.slice(0, SCORED_MONTHS).map((value) => scale.toModel(value) / unit);
  return { baseDate, paths, features: PARTS.map((part) => features[part]), actual };
}

/** Short histories are included: their early base dates add business cycles, of which the data have few. */
export function drawExamples(files: readonly string[]): Example[] {
  return drawFromFiles(files, { count: 60_000, seed: 1, leastMonths: 60, accepts: isDevelopmentSeries }).map(toExample);
}

function startFit(examples: readonly Example[], part: Part, p: number): Fit {
  const members = Object.keys(MEMBERS[part]);
  const moments = Object.keys(examples[0].features[p]).map((name): Fit["moments"][number] => {
    const values = examples.map(({ features }) => features[p][name]);
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
    return [name, mean, Math.sqrt(variance) || 1];
  });
  const inputs = examples.map(({ features }) =>
    Float32Array.from(moments, ([name, mean, deviation]) => standardise(features[p][name], mean, deviation)),
  );
  const zeros = (): Float64Array => new Float64Array((KNOTS.length + moments.length) * members.length);
  const weights = new Float64Array(KNOTS.length * members.length);
  const [coefficients, gradient, momentum, variance] = [zeros(), zeros(), zeros(), zeros()];
  const noisy = new Float32Array(moments.length);
  return { members, moments, inputs, noisy, coefficients, gradient, momentum, variance, weights };
}

/** Uniform noise, which acts as a penalty on the rule's sensitivity (Bishop 1995). */
function perturb({ inputs, noisy }: Fit, example: number, random: () => number): void {
  const width = FEATURE_NOISE * Math.sqrt(12);
  for (let f = 0; f < noisy.length; f++) noisy[f] = inputs[example][f] + width * (random() - 0.5);
}

/** Sets the part's weights for one example, and adds its forecast to `errors`. */
function forward(fit: Fit, paths: Float32Array, errors: Float64Array): void {
  const { coefficients, weights, noisy: inputs } = fit;
  const count = fit.members.length;
  for (let m = 0; m < count; m++) {
    let score = 0;
    for (let f = 0; f < inputs.length; f++) score += inputs[f] * coefficients[weights.length + f * count + m];
    for (let i = m; i < weights.length; i += count) weights[i] = Math.exp(score + coefficients[i]);
  }
  for (let k = 0; k < KNOTS.length; k++) {
    const shares = KNOT_SHARES[k];
    let total = 0;
    for (let m = 0; m < count; m++) total += weights[k * count + m];
    for (let m = 0; m < count; m++) {
      weights[k * count + m] /= total;
      const weight = weights[k * count + m];
      for (let h = 0; h < SCORED_MONTHS; h++) errors[h] += weight * shares[h] * paths[m * SCORED_MONTHS + h];
    }
  }
}

/** Adds one example's gradient, given that of the loss with respect to each month's forecast. */
function backward(fit: Fit, paths: Float32Array, slopes: Float64Array): void {
  const { gradient, weights, noisy: inputs } = fit;
  const count = fit.members.length;
  const pulls = new Array<number>(count);
  for (let k = 0; k < KNOTS.length; k++) {
    const shares = KNOT_SHARES[k];
    let mean = 0;
    for (let m = 0; m < count; m++) {
      let pull = 0;
      for (let h = 0; h < SCORED_MONTHS; h++) pull += slopes[h] * shares[h] * paths[m * SCORED_MONTHS + h];
      pulls[m] = pull;
      mean += weights[k * count + m] * pull;
    }
    for (let m = 0; m < count; m++) {
      const change = weights[k * count + m] * (pulls[m] - mean);
      gradient[k * count + m] += change;
      for (let f = 0; f < inputs.length; f++) gradient[weights.length + f * count + m] += change * inputs[f];
    }
  }
}

/** One step of Adam (Kingma and Ba 2015) with a ridge penalty, at a rate that falls to zero. */
function descend({ coefficients, gradient, momentum, variance, weights }: Fit, step: number): void {
  const rate = SETTINGS.rate * (1 - step / SETTINGS.steps);
  for (let i = 0; i < coefficients.length; i++) {
    const penalty = i < weights.length ? SETTINGS.interceptPenalty : SETTINGS.slopePenalty;
    const slope = gradient[i] / SETTINGS.batch + penalty * coefficients[i];
    momentum[i] = 0.9 * momentum[i] + 0.1 * slope;
    variance[i] = 0.99 * variance[i] + 0.01 * slope * slope;
    coefficients[i] -= (rate * momentum[i]) / (Math.sqrt(variance[i] / (1 - 0.99 ** step)) + 1e-8);
  }
  gradient.fill(0);
}

function toRule({ members, moments, coefficients }: Fit): WeightRule {
  const row = (index: number): number[] =>
    members.map((_, m) => Math.round(100 * coefficients[index * members.length + m]) / 100 + 0);
  const short = (value: number): number => Number(value.toPrecision(3));
  const features = moments.map(([name, mean, sd], f) => [name, [short(mean), short(sd), ...row(KNOTS.length + f)]]);
  return { members, intercepts: KNOTS.map((_, k) => row(k)), features: Object.fromEntries(features) };
}

/** The rules with the least mean logarithm of the absolute error: the least geometric mean error. */
export function fitWeightRules(examples: readonly Example[]): WeightRules {
  const fits = PARTS.map((part, p) => startFit(examples, part, p));
  const random = seededRandom(1);
  const errors = new Float64Array(SCORED_MONTHS);
  for (let step = 1; step <= SETTINGS.steps; step++) {
    for (let drawn = 0; drawn < SETTINGS.batch; drawn++) {
      const i = Math.floor(random() * examples.length);
      const { paths, actual } = examples[i];
      for (let h = 0; h < SCORED_MONTHS; h++) errors[h] = -actual[h];
      for (const fit of fits) perturb(fit, i, random);
      for (let p = 0; p < fits.length; p++) forward(fits[p], paths[p], errors);
      let total = SCORED_MONTHS * LEAST_ERROR;
      for (let h = 0; h < SCORED_MONTHS; h++) total += Math.abs(errors[h]);
      for (let h = 0; h < SCORED_MONTHS; h++) errors[h] = Math.sign(errors[h]) / total;
      for (let p = 0; p < fits.length; p++) backward(fits[p], paths[p], errors);
    }
    for (const fit of fits) descend(fit, step);
  }
  return Object.fromEntries(PARTS.map((part, p) => [part, toRule(fits[p])])) as WeightRules;
}
