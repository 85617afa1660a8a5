import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { etsModel } from "../../../src/models/ets/index.ts";

const fits = JSON.parse(readFileSync(new URL("../../fixtures/ets/fits.json", import.meta.url), "utf8"));

const fitTo = (values) => etsModel.fit({ firstMonth: 24000, outcome: Float64Array.from(values), predictors: [] });
const months = (count, valueAt) => Array.from({ length: count }, (_, t) => valueAt(t));
const SEASON = [30, -12, 7, 0, 55, 80, -41, -9, 3, -70, -25, -18];

describe("ETS against R", () => {
  it.each(fits)("gives R's form, criteria, parameters and forecast: $name", (expected) => {
    const fitted = fitTo(expected.values);
    const { form, aic, details } = fitted.summary();

    expect(form).toBe(expected.form);
    expect(aic).toBeCloseTo(expected.aic, 5);
    expect(details.aicc).toBeCloseTo(expected.aicc, 5);
    const parameters = Object.entries(expected.parameters).map(([name, value]) => [name, expect.closeTo(value, 6)]);
    expect(details.parameters).toEqual(Object.fromEntries(parameters));
    expect([...fitted.predict(36)]).toEqual(expected.forecast.map((value) => expect.closeTo(value, 1)));
  });

  it("covers all six forms and the shortest history", () => {
    expect(new Set(fits.map(({ form }) => form)).size).toBe(6);
    expect(Math.min(...fits.map(({ values }) => values.length))).toBe(etsModel.monthsNeeded(0));
  });
});

describe.each([19, 20, 35, 36, 130])("ETS on %i months", (count) => {
  it.each([
    ["constant", () => 700],
    ["zero", () => 0],
    ["negative constant", () => -3.1],
    ["constant near 1e8", () => 99_999_999],
  ])("continues a %s series", (_, valueAt) => {
    const fitted = fitTo(months(count, valueAt));
    expect([...fitted.predict(120)]).toEqual(months(120, () => expect.closeTo(valueAt(), 4)));
    expect(fitted.summary().form).toBe("ETS(A,N,A)");
  });

  it.each([
    ["periodic", (t) => 1000 + SEASON[t % 12]],
    ["linear", (t) => 500 + 7 * t],
    ["linear through zero", (t) => 50 - 5 * t],
  ])("continues an exactly %s series", (_, valueAt) => {
    const forecast = fitTo(months(count, valueAt)).predict(24);
    expect([...forecast].map(Math.round)).toEqual(months(24, (h) => valueAt(count + h)));
  });

  it.each([
    ["a step", (t) => (t < count / 2 ? 100 : 200)],
    ["a step in the last month", (t) => (t < count - 1 ? 100 : 200)],
    ["a fall to zero", (t) => (t < count - 5 ? 100 : 0)],
    ["one spike", (t) => (t === 9 ? 5000 : 100)],
    ["one spike among zeros", (t) => (t === 9 ? 100 : 0)],
    ["one spike of 1e15", (t) => (t === count - 2 ? 1e15 : 1)],
    ["tiny values", (t) => 1e-200 * (2 + Math.sin(t))],
  ])("gives finite numbers for %s", (_, valueAt) => {
    const fitted = fitTo(months(count, valueAt));
    const summary = fitted.summary();
    expect(fitted.predict(120).every(Number.isFinite)).toBe(true);
    // NaN and the infinities do not survive JSON.
    expect(JSON.parse(JSON.stringify(summary))).toEqual(summary);
  });
});

it("leaves AIC and AICc undefined for an exact fit", () => {
  expect(fitTo(months(48, () => 5)).summary()).toMatchObject({ aic: undefined, details: { aicc: null } });
});
