import { describe, expect, it } from "vitest";
import { type ArimaFit, autoArimaModel, fitArima, fitAutoArima } from "../../../src/models/arima/index.ts";
import { type ExpectedFit, fits, orderOf, searches, seriesNamed } from "./fixtures.ts";

const generate = (months: number, value: (t: number, months: number) => number) =>
  Float64Array.from({ length: months }, (_, t) => value(t, months));
const airline = orderOf([0, 1, 1], [0, 1, 1]);

function expectAgreement(fit: ArimaFit, expected: ExpectedFit) {
  const { form, aic, details } = fit.summary();
  expect(form).toBe(expected.form);
  // With d = 2, R's prior adds a term of its own to the likelihood, which is followed only to first order.
  const tolerance = fit.order.d === 2 ? 0.1 : 0.005;
  expect(Math.abs(Number(aic) - expected.aic)).toBeLessThan(tolerance);
  expect(Math.abs(Number(details?.aicc) - expected.aicc)).toBeLessThan(tolerance);
  const coefficients = details?.coefficients as Record<string, number>;
  expect(Object.keys(coefficients)).toEqual(Object.keys(expected.coefficients));
  for (const [name, value] of Object.entries(expected.coefficients)) {
    expect(Math.abs(coefficients[name] - value), name).toBeLessThan(0.005 * Math.max(1, Math.abs(value)));
  }
  fit.predict(36).forEach((value, h) => {
    expect(Math.abs(value / expected.forecast[h] - 1), `month ${h + 1}`).toBeLessThan(5e-4);
  });
}

describe("against R", () => {
  it.each(searches)("searches $name", (expected) => {
    expectAgreement(fitAutoArima(Float64Array.from(expected.values)), expected);
  });

  it.each(fits)("fits $form to $name", (expected) => {
    expectAgreement(fitArima(seriesNamed(expected.name), expected.order), expected);
  });
});

describe("series that leave nothing to estimate", () => {
  const drift = "ARIMA(0,0,0)(0,1,0)[12] with drift";
  it.each([
    ["constant", () => 500, "ARIMA(0,0,0) with non-zero mean"],
    ["zero", () => 0, "ARIMA(0,0,0) with non-zero mean"],
    ["periodic", (t: number) => 100 + 7 * (t % 12), drift],
    ["linear", (t: number) => 100 + 3 * t, drift],
    ["linear in fractions", (t: number) => 100.1 + 0.37 * t, drift],
  ])("continues a %s series, without an AIC", (_, value, form) => {
    const fit = autoArimaModel.fit({ firstMonth: 24000, outcome: generate(60, value), predictors: [] });
    expect(fit.summary()).toMatchObject({ form, aic: Number.NaN, details: { aicc: null } });
    expect([...fit.predict(120)]).toEqual([...generate(120, (h) => value(60 + h))].map((v) => expect.closeTo(v, 6)));
  });

  it("adds the one yearly change of the shortest history", () => {
    const series = generate(autoArimaModel.monthsNeeded(0), (t) => t * t);
    expect([...fitAutoArima(series).predict(2)]).toEqual([1 + 144, 4 + 144]);
  });
});

describe("awkward series", () => {
  const shapes: Record<string, (t: number, months: number) => number> = {
    constant: () => 7,
    "a step": (t, months) => (t < 0.7 * months ? 100 : 200),
    "a step in the last month": (t, months) => (t < months - 1 ? 100 : 200),
    "one spike": (t, months) => (t === months >> 1 ? 9000 : 100),
    "a cycle of five months": (t) => 100 * (t % 5),
    "a pure wave": (t) => 1000 + 100 * Math.sin(t / 3),
    cubic: (t) => t ** 3,
    "near 1e8 and almost flat": (t) => 1e8 + ((t * t) % 7),
  };
  it.each(Object.entries(shapes))("forecasts %s at every length", (_, shape) => {
    for (const months of [14, 15, 16, 17, 25, 36, 37, 72, 150, 151]) {
      const series = generate(months, shape);
      const bound = 20 * Math.max(...series);
      for (const fit of [fitAutoArima(series), fitArima(series, airline)]) {
        expect(Math.max(...fit.predict(12).map(Math.abs)), `${months} months`).toBeLessThan(bound);
        expect(fit.predict(120).every(Number.isFinite), `${months} months`).toBe(true);
      }
    }
  });
});

describe("a given order", () => {
  it("has the mean squared difference as the variance of a seasonal random walk", () => {
    const series = generate(16, (t) => (t < 12 ? 10 : [11, 8, 13, 10][t - 12]));
    expect(fitArima(series, orderOf([0, 0, 0], [0, 1, 0])).sigma2).toBeCloseTo((1 + 4 + 9 + 0) / 4, 10);
  });

  it("gives the same months at any horizon and leaves the series alone", () => {
    const series = seriesNamed("government");
    const fit = fitArima(series, airline);
    expect(fit.predict(3)).toEqual(fit.predict(120).slice(0, 3));
    expect(series).toEqual(seriesNamed("government"));
  });

  it("refuses what it cannot fit", () => {
    const series = seriesNamed("government");
    expect(() => fitArima(series.subarray(0, 13), airline)).toThrow("needs 14 months, but got 13");
    expect(() => fitAutoArima(series.subarray(0, 12))).toThrow("needs 13 months, but got 12");
    expect(() => fitArima(series, { ...airline, q: 6 })).toThrow("p and q up to 5");
    expect(() => fitArima(series, { ...airline, constant: true })).toThrow("one difference at most");
  });
});
