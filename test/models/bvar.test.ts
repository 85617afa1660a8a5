import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { bvarModel, fitPreparedBvar, prepareBvarSeries } from "../../src/models/bvar/index.ts";
import { estimate } from "../../src/models/bvar/posterior.ts";
import { minnesotaPrior } from "../../src/models/bvar/prior.ts";
import { FIRST_MONTH, historyOf, meanRelativeError, ordinary, related, withShock } from "./robust/series.ts";
import { syntheticSeries } from "./synthetic.ts";

const prepareAll = (series) => series.map((values) => prepareBvarSeries(Float64Array.from(values)));

test("each equation is the posterior mean of a weighted regression under the prior", () => {
  const system = prepareAll([withShock(ordinary, 90, 0.3, 0.6), ...related]);
  const { coefficients, tightness } = estimate(system);
  const months = [...ordinary.keys()].slice(4);
  const lags = new Matrix(months.map((t) => system.flatMap(({ blocks }) => blocks.map((sums) => sums[t]))));
  const weighted = lags.transpose().mulRowVector(months.map((t) => system[0].prepared.trust[t]));
  for (const [equation, { growth }] of system.entries()) {
    const { centres, precisions } = minnesotaPrior(lags.columns, equation, tightness);
    const pull = Matrix.columnVector(centres.map((centre, i) => centre * precisions[i]));
    const target = weighted.mmul(Matrix.columnVector(months.map((t) => growth[t]))).add(pull);
    const expected = solve(weighted.mmul(lags).add(Matrix.diag(precisions)), target).to1DArray();
    for (const [i, value] of expected.entries()) expect(coefficients[equation][i]).toBeCloseTo(value, 9);
  }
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
  fitPreparedBvar(system.slice(0, 2), FIRST_MONTH).predict(120);
  expect(fitPreparedBvar(system, FIRST_MONTH).predict(24)).toEqual(
    bvarModel.fit(historyOf(ordinary, related)).predict(24),
  );
});

test("without predictors there is no cross tightness", () => {
  const { form, rsq, details } = bvarModel.fit(historyOf(ordinary)).summary();
  expect(form).toBe("BVAR(24)");
  expect(rsq).toBeGreaterThan(0);
  expect(rsq).toBeLessThan(1);
  expect(details).toEqual({ tightness: { own: expect.any(Number), cross: null }, discounted_months: [] });
});
