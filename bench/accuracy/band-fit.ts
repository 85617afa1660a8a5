import { combine } from "../../src/models/ensemble/combine.ts";
import type { Evidence } from "../../src/models/ensemble/evidence.ts";
import { describe } from "../../src/models/ensemble/features.ts";
import { chooseWeights, type WeightRules } from "../../src/models/ensemble/weights.ts";
import type { Bands } from "../../src/models/model.ts";
import { BAND_KNOTS, type Calibration } from "../../src/models/robust/bands.ts";
import { DATA_KINDS, type DataKind, kindOf } from "../../src/models/robust/kind.ts";
import { errorSources, type SpreadRule, spreadAt } from "../../src/models/robust/spread.ts";
import { sortedQuantile } from "../../src/numerics/order-statistics.ts";
import { significant } from "./scores.ts";

/** One forecast's errors on the model's scale, for as many months as followed it. */
export interface Errors {
  readonly kind: DataKind;
  readonly sources: Record<string, number>;
  readonly errors: Float64Array;
}

const MONTHS_FITTED = [1, 3, 6, 12, 18, 24, 48, 96];
const STEPS = 120;
/** The errors are those of the places and years that the weights were fitted to. In others they are larger. */
const UNSEEN_ALLOWANCE = 1.05;
/** A kind of data with fewer cases than this takes the multiples of all kinds together. */
const LEAST_CASES = 100;

export function measureErrors(evidence: Evidence, future: Float64Array, rules: WeightRules): Errors {
  const { outcome } = evidence;
  const forecast = combine(evidence, chooseWeights(describe(evidence), rules), future.length);
  const errors = future.map((value, h) => outcome.scale.toModel(value) - forecast[h]);
  return { kind: kindOf(outcome), sources: errorSources(outcome), errors };
}

/** Maximum likelihood for errors from Student's t with three degrees of freedom, by resilient backpropagation. */
export function fitSpreadRule(samples: readonly Errors[]): SpreadRule {
  const names = Object.keys(samples[0].sources);
  const squares = samples.map(({ sources }) => Float64Array.from(names, (name) => sources[name] ** 2));
  // Each source's log factor, then each one's power.
  const point = [...names.map(() => -2), ...names.map(() => 1)];
  const strides = point.map(() => 0.1);
  let previous = point.map(() => 0);
  for (let step = 0; step < STEPS; step++) {
    const gradient = point.map(() => 0);
    for (const month of MONTHS_FITTED) {
      const logYears = Math.log(month / 12);
      const factors = names.map((_, j) => Math.exp(point[j] + point[names.length + j] * logYears));
      for (const [i, { errors }] of samples.entries()) {
        if (month > errors.length) continue;
        let variance = 0;
        for (let j = 0; j < names.length; j++) variance += factors[j] * squares[i][j];
        const squared = errors[month - 1] ** 2;
        const slope = (0.5 - (2 * squared) / (3 * variance + squared)) / variance;
        for (let j = 0; j < names.length; j++) {
          gradient[j] += slope * factors[j] * squares[i][j];
          gradient[names.length + j] += slope * factors[j] * squares[i][j] * logYears;
        }
      }
    }
    for (const [j, slope] of gradient.entries()) {
      strides[j] = Math.min(0.2, strides[j] * (slope * previous[j] < 0 ? 0.5 : 1.2));
      point[j] = Math.max(j < names.length ? -12 : 0, point[j] - strides[j] * Math.sign(slope));
    }
    previous = gradient;
  }
  return Object.fromEntries(
    names.map((name, j) => [name, [significant(Math.exp(point[j])), significant(point[names.length + j])]]),
  );
}

/** Quantiles of the error over the spread, in the months about each knot. A knot that no case reaches repeats the last. */
function fitQuantiles(samples: readonly Errors[], rule: SpreadRule): Bands<number[]> {
  const ratios: Float64Array[] = [];
  for (const knot of BAND_KNOTS) {
    const months = [...new Set([0.8, 0.9, 1, 1.1, 1.2].map((share) => Math.round(share * knot)))];
    const found = samples.flatMap(({ sources, errors }) =>
      months
        .filter((month) => month <= errors.length)
        .map((month) => errors[month - 1] / spreadAt(rule, sources, month)),
    );
    ratios.push(found.length > 0 ? Float64Array.from(found).sort() : ratios[ratios.length - 1]);
  }
  const at = (share: number): number[] =>
    ratios.map((sorted) => significant(UNSEEN_ALLOWANCE * Math.abs(sortedQuantile(sorted, share))));
  return { lower_80: at(0.1), upper_80: at(0.9), lower_95: at(0.025), upper_95: at(0.975) };
}

export function fitMultiples(samples: readonly Errors[], rule: SpreadRule): Calibration["multiples"] {
  const byKind = DATA_KINDS.map((kind) => {
    const own = samples.filter((sample) => sample.kind === kind);
    return [kind, fitQuantiles(own.length >= LEAST_CASES ? own : samples, rule)];
  });
  return Object.fromEntries(byKind);
}
