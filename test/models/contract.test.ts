// What every model in the registry owes the pipeline and its callers.
import { describe, expect, test } from "vitest";
import { models } from "../../src/models/registry.ts";
import { calculate } from "../../src/pipeline/calculate.ts";
import { BASE_DATE, requestFrom, syntheticRequest, syntheticSeries } from "./synthetic.ts";

const MONTHS = 108;
/** The earliest backtest is fitted without this many months. */
const BACKTEST_MONTHS = 42;
const [ordinary, ...predictors] = syntheticSeries(3, MONTHS, 3);
const shock = [0.5, 0.55, 0.7];

const awkwardSeries = {
  constant: ordinary.map(() => 700),
  "all zero": ordinary.map(() => 0),
  "flat with a step": ordinary.map((_, t) => (t < 50 ? 400 : 600)),
  "flat with a step in the last month": ordinary.map((_, t) => (t < MONTHS - 1 ? 400 : 600)),
  "flat with one spike": ordinary.map((_, t) => (t === 55 ? 3000 : 300)),
  "a straight line": ordinary.map((_, t) => 1000 + 5 * t),
  "one year repeated": ordinary.map((_, t) => ordinary[t % 12]),
  "rounded to hundreds": ordinary.map((value) => 100 * Math.round(value / 3000)),
  "near 1e8": ordinary.map((value, t) => 2000 * value + t),
  "halved by a shock at its end": ordinary.map((value, t) => Math.round(value * (shock[t - MONTHS + 3] ?? 1))),
  "zero after a closure": ordinary.map((value, t) => (t < 80 ? value : 0)),
};

/** Paths of the numbers that JSON cannot carry. */
function nonFinite(value, path = "result") {
  if (typeof value === "number") return Number.isFinite(value) ? [] : [path];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => nonFinite(child, `${path}.${key}`));
}

function expectForecast(result) {
  expect(result.error).toBeUndefined();
  expect(nonFinite(result)).toEqual([]);
  expect(result.details.form).toMatch(/\S/);
  const lengths = { predicted_values_unweighted: 120, predicted_values_weighted: 120, back_test_predicted: 72 };
  for (const [field, length] of Object.entries(lengths)) {
    expect(result[field].map(Number.isSafeInteger), field).toEqual(Array(length).fill(true));
  }
}

function expectOrderedBands({ intervals, predicted_values_unweighted: forecast }) {
  const ascending = [intervals.lower_95, intervals.lower_80, forecast, intervals.upper_80, intervals.upper_95];
  const misordered = forecast.flatMap((_, h) =>
    ascending.every((band, i) => Number.isInteger(band[h]) && (i === 0 || band[h] >= ascending[i - 1][h])) ? [] : [h],
  );
  expect(misordered).toEqual([]);
}

test("model names differ in more than letter case", () => {
  expect(new Set(models.map(({ name }) => name.toLowerCase())).size).toBe(models.length);
});

describe.each(models.map((model) => [model.name, model]))("%s", (name, model) => {
  const predictorCount = model.usesPredictors ? predictors.length : 0;
  const historyOf = (months) => ({
    firstMonth: BASE_DATE - MONTHS + 1,
    outcome: Float64Array.from(ordinary.slice(0, months)),
    predictors: predictors
      .slice(0, predictorCount)
      .map((values, i) => ({ name: `${i}`, values: Float64Array.from(values.slice(0, months)) })),
  });

  test("forecasts an ordinary series near what follows", () => {
    const series = syntheticSeries(5, 180 + 12, 3);
    const [past, ...others] = series.map((values) => values.slice(0, 180));
    const result = calculate(requestFrom(name, past, others));
    expectForecast(result);
    expect(result).toMatchObject({ model_name: name, outcome: "62", predictor_id: 7, warnings: [] });
    expect(result.predictors).toEqual(model.usesPredictors ? ["41", "42"] : []);
    expect("intervals" in result).toBe(model.alwaysGivesIntervals ?? false);
    // The series wanders by about 2% a year, so 10% is lost only by a model that is broken.
    const errors = series[0].slice(180).map((actual, h) => result.predicted_values_unweighted[h] / actual - 1);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.1);
  });

  test.each(Object.entries(awkwardSeries))("forecasts a series that is %s, or says that it diverged", (_, values) => {
    const result = calculate({ ...requestFrom(name, values, predictors), intervals: true });
    if (result.error_code === "diverged") {
      expect(result.error).toContain("62");
      expect(new Set(values).size, "a constant series has an obvious forecast").toBeGreaterThan(1);
      return;
    }
    expectForecast(result);
    expectOrderedBands(result);
    if (new Set(values).size === 1) {
      expect(result.predicted_values_unweighted).toEqual(Array(120).fill(values[0]));
      expect(result.warnings.map(({ code }) => code)).toContain("score_undefined");
    }
  });

  test("forecasts from the shortest history it admits, and refuses a month less", () => {
    const months = model.monthsNeeded(predictorCount) + BACKTEST_MONTHS;
    expectForecast(calculate(syntheticRequest(name, { months })));
    expect(calculate(syntheticRequest(name, { months: months - 1 }))).toMatchObject({
      error_code: "too_short",
      error: expect.stringContaining(`${months}`),
    });
  });

  test("backtests without seeing the origin or any later month", () => {
    const original = calculate(requestFrom(name, ordinary, predictors));
    for (const [window, origin] of original.back_test_base_dates.entries()) {
      const firstHidden = origin - (BASE_DATE - MONTHS + 1);
      const alter = (values) => values.map((value, t) => (t < firstHidden ? value : Math.round(1.3 * value) + 90 * t));
      const altered = calculate(requestFrom(name, alter(ordinary), predictors.map(alter)));
      // The windows are listed latest first, so this one and those after it start before the change.
      expect(altered.back_test_predicted.slice(24 * window)).toEqual(original.back_test_predicted.slice(24 * window));
      expect(altered.predicted_values_unweighted).not.toEqual(original.predicted_values_unweighted);
    }
  });

  test("leaves its history alone, and a fit does not change with the horizon or with later fits", () => {
    const history = historyOf(MONTHS);
    const fitted = model.fit(history);
    const forecast = [...fitted.predict(120)];
    model.fit(historyOf(MONTHS - 17)).predict(120);
    expect([...fitted.predict(24)]).toEqual(forecast.slice(0, 24));
    expect(history).toEqual(historyOf(MONTHS));
  });

  if (model.fitNested) {
    test("gives from fitNested what fit gives", () => {
      const histories = [BACKTEST_MONTHS, 30, 24, 0].map((withheld) => historyOf(MONTHS - withheld));
      const nested = model.fitNested(histories);
      expect(nested).toHaveLength(histories.length);
      for (const [i, history] of histories.entries()) {
        const alone = model.fit(history);
        const expected = alone.predict(120);
        // Sums taken in another order may differ in their last digits, and in no more.
        const gaps = nested[i].predict(120).map((value, h) => Math.abs(value / expected[h] - 1));
        expect(Math.max(...gaps)).toBeLessThan(1e-9);
        expect(nested[i].summary().form).toBe(alone.summary().form);
      }
    });
  }
});
