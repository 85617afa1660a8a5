import { determinant, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { bvarModel, fitPreparedBvar, prepareBvarSeries } from "../../src/models/bvar/index.ts";
import { estimate } from "../../src/models/bvar/posterior.ts";
import {
  CROSS_TIGHTNESS,
  crossPrecisions,
  OWN_CENTRES,
  OWN_TIGHTNESS,
  ownPrecisions,
} from "../../src/models/bvar/prior.ts";
import { FIRST_MONTH, historyOf, meanRelativeError, ordinary, related, withShock } from "./robust/series.ts";
import { syntheticSeries } from "./synthetic.ts";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const prepareAll = (series) => series.map((values) => prepareBvarSeries(Float64Array.from(values), FIRST_MONTH));

/** One equation by the textbook formulas, with no work shared. */
function regress(system, equation, { own, cross }) {
  const months = [...Array(Math.min(...system.map(({ growth }) => growth.length))).keys()].slice(4);
  const trust = months.map((t) => system[0].prepared.trust[t]);
  const growth = months.map((t) => system[equation].growth[t]);
  const lags = new Matrix(months.map((t) => system.flatMap(({ blocks }) => blocks.map((sums) => sums[t]))));
  const weighted = lags.transpose().mulRowVector(trust);
  const centres = system.flatMap((_, k) => OWN_CENTRES.map((centre) => (k === equation ? centre : 0)));
  const precisions = system.flatMap((_, k) =>
    k === equation ? ownPrecisions(own) : crossPrecisions(cross, system.length - 1),
  );
  const pull = Matrix.columnVector(centres.map((centre, i) => centre * precisions[i]));
  const precision = weighted.mmul(lags).add(Matrix.diag(precisions));
  const mean = solve(precision, weighted.mmul(Matrix.columnVector(growth)).add(pull)).to1DArray();
  const fitted = lags.mmul(Matrix.columnVector(mean)).to1DArray();
  const squares = sum(growth.map((value, t) => trust[t] * (value - fitted[t]) ** 2));
  const penalty = sum(mean.map((value, i) => precisions[i] * (value - centres[i]) ** 2));
  const logDeterminant = Math.log(determinant(precision.clone().divRowVector(precisions)));
  return {
    mean,
    rsq: 1 - squares / sum(growth.map((value, t) => trust[t] * value ** 2)),
    logLikelihood: -(logDeterminant + sum(trust) * Math.log(1 + squares + penalty)) / 2,
  };
}

describe.each([0, 1, 2, 4, 11])("with %i predictors", (count) => {
  const [outcome, ...predictors] = syntheticSeries(3, 150, count + 1);
  const system = prepareAll([
    withShock(outcome, 90, 0.3, 0.6),
    ...predictors.map((values, k) => values.slice(0, values.length - k)),
  ]);
  const { coefficients, tightness, rsq } = estimate(system);

  test("each equation is the posterior mean of a weighted regression under the prior", () => {
    for (const equation of system.keys()) {
      const { mean } = regress(system, equation, tightness);
      for (const [i, value] of mean.entries()) expect(coefficients[equation][i]).toBeCloseTo(value, 11);
    }
    expect(rsq).toBeCloseTo(regress(system, 0, tightness).rsq, 11);
  });

  test("each tightness is its posterior mean over the grid", () => {
    const average = ({ median, logDeviation }, at) => {
      const logs = [-Math.log(3), 0, Math.log(3)];
      const weights = logs.map((log) =>
        Math.exp(regress(system, 0, at(median * Math.exp(log))).logLikelihood - (log / logDeviation) ** 2 / 2),
      );
      return median * Math.exp(sum(logs.map((log, i) => log * weights[i])) / sum(weights));
    };
    const own = average(OWN_TIGHTNESS, (value) => ({ own: value, cross: CROSS_TIGHTNESS.median }));
    expect(tightness.own).toBeCloseTo(own, 10);
    expect(tightness.cross).toBeCloseTo(count && average(CROSS_TIGHTNESS, (cross) => ({ own, cross })), 10);
  });

  test("a fit is not touched by the fits that follow it", () => {
    estimate(system.toReversed());
    const kept = coefficients.map((equation) => [...equation]);
    expect(estimate(system).coefficients.map((equation) => [...equation])).toEqual(kept);
  });
});

test("a predictor that leads the outcome loosens the prior and lowers the error", () => {
  const results = Array.from({ length: 20 }, (_, seed) => {
    const [leader] = syntheticSeries(seed, 302, 1);
    const [stranger] = syntheticSeries(seed + 100, 300, 1);
    const trial = (predictor) => {
      const fitted = bvarModel.fit(historyOf(leader.slice(0, 300), [predictor]));
      const error = meanRelativeError(fitted.predict(1), [leader[300]]);
      return { error, cross: fitted.summary().details.tightness.cross };
    };
    return { led: trial(leader.slice(1, 301)), unled: trial(stranger) };
  });
  for (const { led, unled } of results) expect(led.cross).toBeGreaterThan(unled.cross);
  const total = (key) => results.reduce((sum, result) => sum + result[key].error, 0);
  expect(total("led")).toBeLessThan(0.5 * total("unled"));
});

test("prepared series can be shared between fits", () => {
  const system = prepareAll([ordinary, ...related]);
  fitPreparedBvar(system.slice(0, 2)).predict(120);
  expect(fitPreparedBvar(system).predict(24)).toEqual(bvarModel.fit(historyOf(ordinary, related)).predict(24));
});

test("without predictors there is no cross tightness", () => {
  const { form, rsq, details } = bvarModel.fit(historyOf(ordinary)).summary();
  expect(form).toBe("BVAR(24)");
  expect(rsq).toBeGreaterThan(0);
  expect(rsq).toBeLessThan(1);
  expect(details).toEqual({
    data_kind: "count",
    tightness: { own: expect.any(Number), cross: null },
    discounted_months: [],
  });
});
