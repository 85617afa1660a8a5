// Histories that are short, fractional, seasonally closed or flat.
import { expect, test } from "vitest";
import { bvarModel } from "../../../src/models/bvar/index.ts";
import { ensembleModel } from "../../../src/models/ensemble/index.ts";
import { syntheticSeries } from "../synthetic.ts";
import { historyOf, meanRelativeError, ordinary, withShock } from "./series.ts";

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test.each([24, 25, 30, 36, 37, 48])("Ensemble forecasts from %i months, with bands that hold", (months) => {
  const trials = Array.from({ length: 30 }, (_, seed) => {
    const [values, predictor] = syntheticSeries(seed, months + 24, 2);
    const fitted = ensembleModel.fit(historyOf(values.slice(0, months), [predictor.slice(0, months)]));
    const future = values.slice(months);
    const { lower_80, upper_80 } = fitted.bands(24);
    return {
      error: meanRelativeError(fitted.predict(24), future),
      lastYearsError: meanRelativeError(
        future.map((_, h) => values[months - 12 + (h % 12)]),
        future,
      ),
      inside: mean(future.map((value, h) => Number(lower_80[h] <= value && value <= upper_80[h]))),
    };
  });
  const average = (figure) => mean(trials.map((trial) => trial[figure]));
  expect(average("error")).toBeLessThan(average("lastYearsError"));
  expect(average("inside")).toBeGreaterThan(0.65);
  expect(average("inside")).toBeLessThan(0.97);
});

test("a step in the first of two years is neither season nor growth", () => {
  const stepped = withShock(ordinary, 5, 0.3, 1);
  const forecast = ensembleModel.fit(historyOf(stepped.slice(0, 26))).predict(24);
  expect(meanRelativeError(forecast, stepped.slice(26, 50))).toBeLessThan(0.06);
});

test.each([24, 120])("%i months in thousands are forecast as they are in jobs", (months) => {
  const jobs = ordinary.slice(0, months).map((value) => 100 * Math.round(value / 4000));
  const [inJobs, inThousands] = [jobs, jobs.map((value) => value / 1000)].map((values) => {
    const fitted = ensembleModel.fit(historyOf(values));
    return [...fitted.predict(120), ...fitted.bands(120).upper_95];
  });
  expect(
    meanRelativeError(
      inThousands.map((value) => 1000 * value),
      inJobs,
    ),
  ).toBeLessThan(1e-6);
});

test.each([
  ["Ensemble", 24],
  ["Ensemble", 121],
  ["Ensemble", 127],
  ["BVAR", 122],
])("%s keeps a winter closure, and forecasts the open months as usual, from %i months", (name, months) => {
  const model = name === "BVAR" ? bvarModel : ensembleModel;
  const isClosed = (t) => t % 12 < 3;
  const past = ordinary.slice(0, months);
  const fitted = model.fit(historyOf(past.map((value, t) => (isClosed(t) ? 0 : value))));
  const usual = model.fit(historyOf(past)).predict(120);
  const { lower_95 } = fitted.bands(120);
  for (const [h, value] of fitted.predict(120).entries()) {
    if (isClosed(months + h)) expect([value, lower_95[h]]).toEqual([0, 0]);
    else if (h < 24) expect(Math.abs(value / usual[h] - 1)).toBeLessThan(0.04);
  }
});

test("a closure that began two winters ago is not taken for suppressed values", () => {
  const values = ordinary.map((value, t) => (t >= 180 && t % 12 === 1 ? 0 : value));
  expect(ensembleModel.fit(historyOf(values)).predict(2)[1]).toBe(0);
});

test.each([0, 1.3, 700])("24 months of %d stay there, inside their bands", (level) => {
  const fitted = ensembleModel.fit(historyOf(Array(24).fill(level)));
  const { lower_80, upper_80 } = fitted.bands(120);
  for (const [h, value] of fitted.predict(120).entries()) {
    expect(value).toBeCloseTo(level, 6);
    expect(lower_80[h] <= level && level <= upper_80[h]).toBe(true);
  }
});
