import type { Bands, Model } from "../../src/models/model.ts";
import { prepareSeries } from "../../src/models/robust/prepare.ts";
import { BAND_KNOTS, errorSources, type SpreadRule, spreadAt } from "../../src/models/robust/spread.ts";
import { quantile } from "../../src/numerics/order-statistics.ts";
import type { Case } from "./cases.ts";

/** One forecast's errors on the model's scale, for as many months as followed it. */
export interface Errors {
  readonly sources: Record<string, number>;
  readonly errors: Float64Array;
}

const MONTHS_FITTED = [1, 3, 6, 12, 18, 24, 48, 96];
const STEPS = 300;

export function measureErrors(model: Model, { history, future }: Case): Errors {
  const series = prepareSeries(history.outcome, history.firstMonth);
  const { toModel } = series.scale;
  const forecast = model.fit(history).predict(future.length);
  return { sources: errorSources(series), errors: future.map((value, h) => toModel(value) - toModel(forecast[h])) };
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
  const short = (value: number): number => Number(value.toPrecision(3));
  return Object.fromEntries(
    names.map((name, j) => [name, [short(Math.exp(point[j])), short(point[names.length + j])]]),
  );
}

/** Quantiles of the error over the spread, in the months about each knot, times `allowance`. */
export function fitMultiples(samples: readonly Errors[], rule: SpreadRule, allowance = 1): Bands<number[]> {
  const ratios = BAND_KNOTS.map((knot) => {
    const months = [...new Set([0.8, 0.9, 1, 1.1, 1.2].map((share) => Math.round(share * knot)))];
    return samples.flatMap(({ sources, errors }) =>
      months
        .filter((month) => month <= errors.length)
        .map((month) => errors[month - 1] / spreadAt(rule, sources, month)),
    );
  });
  if (ratios.some(({ length }) => length === 0))
    throw new Error("No case is followed by eight years. Use longer series.");
  const short = (value: number): number => Number(value.toFixed(2));
  const at = (share: number): number[] =>
    ratios.map((values) => short(allowance * short(Math.abs(quantile(values, share)))));
  return { lower_80: at(0.1), upper_80: at(0.9), lower_95: at(0.025), upper_95: at(0.975) };
}
