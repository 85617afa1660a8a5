// Changes to a request that should not change what any model concludes.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { models } from "../../src/models/registry.ts";
import { calculate } from "../../src/pipeline/calculate.ts";
import { BASE_DATE, requestFrom, syntheticSeries } from "./synthetic.ts";

/** How far a prediction up to 24 months ahead may move when its series is scaled: whole units, and a share of it. */
const ONE_ROUNDING = { units: 0.5, share: 1e-9 };
const SCALING_TOLERANCES = {
  // Each year adds one rounded difference.
  VAR: { units: 1, share: 1e-9 },
  // The trend values, their mean and the season are each rounded.
  Average: { units: 1.5, share: 1e-9 },
  // The optimiser stops on a relative change in the log-likelihood, which scaling shifts. Where the likelihood is
  // flat it stops elsewhere: by up to 0.3% of the forecast over 30 of these series.
  "Auto-ARIMA": { units: 0.5, share: 0.005 },
  // As in R, the simplex has one step size for states and smoothing weights and stops short of the optimum, so its
  // end depends on the units: by up to 1.1% of the forecast over 30 of these series.
  ETS: { units: 0.5, share: 0.02 },
};

const seeds = fc.integer({ min: 0, max: 100_000 });
const seriesSets = fc
  .tuple(seeds, fc.integer({ min: 108, max: 150 }))
  .map(([seed, months]) => syntheticSeries(seed, months, 4));
const scaled = (values, factor) => values.map((value) => value * factor);

/** Every number that does not name a month. */
function figures(result) {
  expect(result.error).toBeUndefined();
  const { predicted_values_unweighted, predicted_values_weighted, back_test_predicted, diagnostics } = result;
  const { intervals } = result;
  return { predicted_values_unweighted, predicted_values_weighted, back_test_predicted, diagnostics, intervals };
}

function nearPredictions(result) {
  const { back_test_predicted, predicted_values_unweighted } = figures(result);
  return [...back_test_predicted, ...predicted_values_unweighted.slice(0, 24)];
}

function expectWithin(got, want, { units, share }) {
  const excesses = want.map((value, i) => Math.abs(got[i] - value) - units - share * Math.abs(value));
  expect(Math.max(...excesses)).toBeLessThanOrEqual(0);
}

describe.each(models.map((model) => [model.name, model]))("%s", (name, model) => {
  // Shrinking would refit a heavy model hundreds of times.
  const settings = { seed: 1991, numRuns: model.cost === "heavy" ? 3 : 15, endOnFailure: true };
  const check = (change, predicate) => fc.assert(fc.property(seriesSets, change, predicate), settings);
  const run = ([outcome, ...predictors], baseDate = BASE_DATE) =>
    calculate(requestFrom(name, outcome, predictors, baseDate));

  test("scales with the outcome, whatever the predictors' units", () => {
    const { units, share } = SCALING_TOLERANCES[name] ?? ONE_ROUNDING;
    const factors = fc.tuple(fc.integer({ min: 2, max: 1000 }), fc.constantFrom(0.001, 0.3, 7, 1000));
    check(factors, (series, [factor, predictorFactor]) => {
      const result = run(series.map((values, i) => scaled(values, i === 0 ? factor : predictorFactor ** (i % 2))));
      // Both results are rounded, the scaled one more finely.
      const tolerance = { units: units * (1 + 1 / factor), share };
      expectWithin(scaled(nearPredictions(result), 1 / factor), nearPredictions(run(series)), tolerance);
    });
  });

  test("gives the same figures when the calendar shifts by whole years", () => {
    check(fc.constantFrom(1, -1, 3, -20), (series, years) => {
      const [original, shifted] = [run(series), run(series, BASE_DATE + 12 * years)];
      expect(figures(shifted)).toEqual(figures(original));
      expect(shifted.predicted_monthCounters).toEqual(original.predicted_monthCounters.map((m) => m + 12 * years));
    });
  });

  test("gives the same figures under other names and with the months in another order", () => {
    const names = fc.shuffledSubarray(["722", "48", "1", "Total nonfarm", "zoos", "Éducation"], { minLength: 4 });
    check(fc.tuple(names, seeds), (series, [[outcome, ...others], seed]) => {
      const request = requestFrom(name, series[0], series.slice(1));
      const indices = [...series[0].keys()];
      const [order] = fc.sample(fc.shuffledSubarray(indices, { minLength: indices.length }), { seed, numRuns: 1 });
      const shuffle = (values) => order.map((t) => values[t]);
      const rename = (byName) => Object.fromEntries(request.predictors.map((p, i) => [others[i], shuffle(byName[p])]));
      const result = calculate({
        ...request,
        outcome,
        employment: shuffle(request.employment),
        empl_monthCounter: shuffle(request.empl_monthCounter),
        predictors: others.slice(0, request.predictors.length),
        predictor_values: rename(request.predictor_values),
        predictor_monthCounters: rename(request.predictor_monthCounters),
      });
      expect(result.outcome).toBe(outcome);
      expect(figures(result)).toEqual(figures(calculate(request)));
    });
  });

  if (model.usesPredictors) {
    test("predicts the same with the predictors in another order", () => {
      check(fc.constantFrom([0, 3, 2, 1], [0, 2, 3, 1], [0, 1, 3, 2]), (series, order) => {
        const reordered = run(order.map((i) => series[i]));
        // Sums taken in another order can tip a rounding.
        expectWithin(nearPredictions(reordered), nearPredictions(run(series)), { units: 1, share: 0 });
      });
    });
  } else {
    test("ignores the predictors", () => {
      check(fc.integer({ min: 1, max: 3 }), (series, count) => {
        expect(figures(run(series.slice(0, count)))).toEqual(figures(run(series)));
      });
    });
  }

  test("ignores the months after the base date", () => {
    check(fc.integer({ min: 1, max: 12 }), ([outcome, ...predictors], extra) => {
      const baseDate = BASE_DATE - extra;
      const uncut = calculate({ ...requestFrom(name, outcome, predictors), base_date: baseDate });
      const cut = [outcome, ...predictors].map((values) => values.slice(0, -extra));
      expect(figures(uncut)).toEqual(figures(run(cut, baseDate)));
    });
  });
});
