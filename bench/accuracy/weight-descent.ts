import { PARTS } from "../../src/models/ensemble/members.ts";
import { KNOTS, knotShares } from "../../src/models/ensemble/weights.ts";
import { type Random, SCORED_MONTHS } from "./cases.ts";
import { ALL_MEMBERS, type Example } from "./examples.ts";

/** An example with its standardised features in a fixed order. */
export interface Row extends Example {
  readonly inputs: Float32Array;
}

const SETTINGS = { steps: 800, batch: 192, rate: 0.012, slopePenalty: 0.0002, interceptPenalty: 0.0001 };
/** Keeps the logarithm of an almost perfect forecast's error from ruling the fit. */
const LEAST_ERROR = 0.1;
/** Uniform noise of this deviation on the features penalises a rule's sensitivity to them (Bishop 1995). */
const FEATURE_NOISE = 0.3;

const COUNT = ALL_MEMBERS.length;
/** Coefficients come in rows of one a member: a row for each knot, and from here on one for each feature. */
export const FIRST_SLOPE = KNOTS.length * COUNT;
const PART_OF = ALL_MEMBERS.map(({ part }) => PARTS.indexOf(part));
const SHARES = KNOTS.map((_, k) => Float64Array.from({ length: SCORED_MONTHS }, (_, h) => knotShares(h + 1)[k]));
/** The months in which each knot has a share. */
const FIRST_MONTHS = KNOTS.map((_, k) => KNOTS[k - 1] ?? 0);
const END_MONTHS = KNOTS.map((_, k) => KNOTS[k + 1] ?? SCORED_MONTHS);

// Scratch space for the example in hand.
const weights = new Float64Array(FIRST_SLOPE);
const errors = new Float64Array(SCORED_MONTHS);
const byMember = new Float64Array(COUNT);
const pulls = new Float64Array(COUNT);
const byPart = new Float64Array(PARTS.length);

/** Sets `weights` for one example, and `errors` to the loss's derivative by each month's forecast. */
function forward(coefficients: Float64Array, inputs: Float32Array, { paths, actual }: Example): void {
  for (let m = 0; m < COUNT; m++) {
    let score = 0;
    for (let f = 0; f < inputs.length; f++) score += inputs[f] * coefficients[FIRST_SLOPE + f * COUNT + m];
    for (let i = m; i < FIRST_SLOPE; i += COUNT) weights[i] = Math.exp(score + coefficients[i]);
  }
  for (let h = 0; h < SCORED_MONTHS; h++) errors[h] = -actual[h];
  for (let k = 0; k < KNOTS.length; k++) {
    const shares = SHARES[k];
    const first = FIRST_MONTHS[k];
    const end = END_MONTHS[k];
    byPart.fill(0);
    for (let m = 0; m < COUNT; m++) byPart[PART_OF[m]] += weights[k * COUNT + m];
    for (let m = 0; m < COUNT; m++) {
      const weight = weights[k * COUNT + m] / byPart[PART_OF[m]];
      weights[k * COUNT + m] = weight;
      for (let h = first; h < end; h++) errors[h] += weight * shares[h] * paths[m * SCORED_MONTHS + h];
    }
  }
  let total = SCORED_MONTHS * LEAST_ERROR;
  for (let h = 0; h < SCORED_MONTHS; h++) total += Math.abs(errors[h]);
  for (let h = 0; h < SCORED_MONTHS; h++) errors[h] = Math.sign(errors[h]) / total;
}

/** Adds the gradient of the example that `forward` saw last. */
function backward(gradient: Float64Array, inputs: Float32Array, { paths }: Example): void {
  byMember.fill(0);
  for (let k = 0; k < KNOTS.length; k++) {
    const shares = SHARES[k];
    const first = FIRST_MONTHS[k];
    const end = END_MONTHS[k];
    byPart.fill(0);
    for (let m = 0; m < COUNT; m++) {
      let pull = 0;
      for (let h = first; h < end; h++) pull += errors[h] * shares[h] * paths[m * SCORED_MONTHS + h];
      pulls[m] = pull;
      byPart[PART_OF[m]] += weights[k * COUNT + m] * pull;
    }
    for (let m = 0; m < COUNT; m++) {
      const change = weights[k * COUNT + m] * (pulls[m] - byPart[PART_OF[m]]);
      gradient[k * COUNT + m] += change;
      byMember[m] += change;
    }
  }
  for (let f = 0; f < inputs.length; f++) {
    for (let m = 0; m < COUNT; m++) gradient[FIRST_SLOPE + f * COUNT + m] += byMember[m] * inputs[f];
  }
}

/**
 * Moves the coefficients towards the least mean logarithm of the absolute error, by Adam (Kingma and Ba 2015) with a
 * ridge penalty. Those for which `isFree` is false stay as they are.
 */
export function descend(
  rows: readonly Row[],
  coefficients: Float64Array,
  isFree: readonly boolean[],
  random: Random,
): void {
  const inputs = new Float32Array(rows[0].inputs.length);
  const size = coefficients.length;
  const [gradient, momentum, variance] = Array.from({ length: 3 }, () => new Float64Array(size));
  const noise = Float32Array.from({ length: 4096 }, () => FEATURE_NOISE * Math.sqrt(12) * (random() - 0.5));
  for (let step = 1; step <= SETTINGS.steps; step++) {
    for (let drawn = 0; drawn < SETTINGS.batch; drawn++) {
      const row = rows[Math.floor(random() * rows.length)];
      const offset = Math.floor(random() * (noise.length - inputs.length));
      for (let f = 0; f < inputs.length; f++) inputs[f] = row.inputs[f] + noise[offset + f];
      forward(coefficients, inputs, row);
      backward(gradient, inputs, row);
    }
    const rate = SETTINGS.rate * (1 - step / SETTINGS.steps);
    const correction = 1 - 0.99 ** step;
    for (let i = 0; i < size; i++) {
      if (!isFree[i]) continue;
      const penalty = i < FIRST_SLOPE ? SETTINGS.interceptPenalty : SETTINGS.slopePenalty;
      const slope = gradient[i] / SETTINGS.batch + penalty * coefficients[i];
      momentum[i] = 0.9 * momentum[i] + 0.1 * slope;
      variance[i] = 0.99 * variance[i] + 0.01 * slope * slope;
      coefficients[i] -= (rate * momentum[i]) / (Math.sqrt(variance[i] / correction) + 1e-8);
    }
    gradient.fill(0);
  }
}
