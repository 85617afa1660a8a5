// What BVAR and Ensemble promise beyond the contract of every model.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bvarModel } from "../../../src/models/bvar/index.ts";
import { ensembleModel } from "../../../src/models/ensemble/index.ts";
import { varModel } from "../../../src/models/var/index.ts";
import { syntheticSeries } from "../synthetic.ts";
import { FIRST_MONTH, historyOf, meanRelativeError, ordinary, related, withShock } from "./series.ts";

const past = ordinary.slice(0, 180);
const future = ordinary.slice(180);

describe.each([
  ["BVAR", bvarModel],
  ["Ensemble", ensembleModel],
])("%s", (_, model) => {
  const predict = (outcome, predictors = [], horizon = 24) =>
    model.fit(historyOf(outcome, predictors)).predict(horizon);

  test("has less error than VAR over many series", () => {
    const ratios = Array.from({ length: 40 }, (_, seed) => {
      const series = syntheticSeries(seed, 156, 4);
      const [outcome, ...predictors] = series.map((values) => values.slice(0, 132));
      const error = (rival) =>
        meanRelativeError(rival.fit(historyOf(outcome, predictors)).predict(24), series[0].slice(132));
      return Math.log(error(model) / error(varModel));
    });
    expect(Math.exp(ratios.reduce((a, b) => a + b) / ratios.length)).toBeLessThan(0.95);
  });

  test("is not thrown by a shock that has passed, and names its months", () => {
    const fitted = model.fit(historyOf(withShock(past, 130, 0.5, 0.7)));
    expect(meanRelativeError(fitted.predict(24), [...predict(past)])).toBeLessThan(0.01);
    expect(fitted.summary().details.discounted_months.slice(0, 3)).toEqual([130, 131, 132].map((t) => FIRST_MONTH + t));
  });

  test.each([179, 178, 174])("expects part of a collapse in month %i of 180 to be made up", (start) => {
    const collapse = (values) => withShock(values.slice(0, 180), start, 0.6, 0.95);
    const shares = predict(collapse(ordinary), related.map(collapse)).map((value, h) => value / future[h]);
    const last = collapse(ordinary)[179] / past[179];
    expect(Math.min(...shares)).toBeGreaterThan(0.9 * last);
    expect(shares[23]).toBeGreaterThan(last + 0.15);
    expect(Math.max(...shares)).toBeLessThan(1.05);
  });

  test("does not expect a rebound from a slide that has been gathering pace", () => {
    const sliding = past.map((value, t) => Math.round(value * (1 - t / 188)));
    expect(predict(sliding)[11]).toBeLessThan(sliding[179]);
  });

  test.each([1, 3])("takes %i zeros at the end for suppressed values, and names them", (count) => {
    const fitted = model.fit(historyOf(past.map((value, t) => (t < 180 - count ? value : 0))));
    expect(meanRelativeError(fitted.predict(24), [...predict(past)])).toBeLessThan(0.03);
    expect(fitted.summary().details.discounted_months).toHaveLength(count);
  });

  test("keeps the zeros of a closure, and of a closed season", () => {
    expect(predict(past.map((value, t) => (t < 156 ? value : 0)))[11]).toBeLessThan(0.01 * past[179]);
    const seasonal = predict(past.map((value, t) => (t % 12 === 6 ? 0 : value)));
    expect(seasonal[6]).toBeLessThan(0.01 * past[179]);
    expect(seasonal[7] / future[7]).toBeCloseTo(1, 1);
  });

  test.each([130, 155])("keeps a shift that has lasted since month %i of 180", (start) => {
    const shifted = withShock(ordinary, start, 0.3, 1);
    expect(meanRelativeError(predict(shifted.slice(0, 180)), shifted.slice(180))).toBeLessThan(0.05);
  });

  test.each([0.6, 0.8, 1.25, 1.6])("keeps a January step to %d times the level, however fresh", (factor) => {
    for (const [seed, age] of [1, 2, 3, 6, 9, 12, 15].entries()) {
      const [values] = syntheticSeries(seed, 144 + age, 1);
      const stepped = predict(withShock(values, 144, 1 - factor, 1));
      expect(
        meanRelativeError(
          stepped,
          [...predict(values)].map((value) => factor * value),
        ),
      ).toBeLessThan(0.025);
    }
  });

  test("expects a sudden rise in another month to pass", () => {
    const risen = withShock(past, 179, -0.3, 1);
    expect(predict(risen)[11] / predict(past)[11]).toBeLessThan(1.12);
  });

  test("follows a season and steady growth that have no noise", () => {
    const exact = Array.from({ length: 144 }, (_, t) => 1e4 * 1.002 ** t * (1 + 0.1 * Math.sin((Math.PI * t) / 6)));
    expect(meanRelativeError(predict(exact.slice(0, 120)), exact.slice(120))).toBeLessThan(0.01);
  });

  test("forecasts a series that is below zero", () => {
    const lowered = ordinary.map((value) => value - 200_000);
    expect(meanRelativeError(predict(lowered.slice(0, 180)), lowered.slice(180))).toBeLessThan(0.02);
  });

  test("uses predictors that end up to 12 months early", () => {
    const complete = related.map((values) => values.slice(0, 180));
    const ragged = predict(past, [complete[0].slice(0, -12), complete[1].slice(0, -1), complete[2]]);
    expect(meanRelativeError(ragged, [...predict(past, complete)])).toBeLessThan(0.02);
    expect(ragged).not.toEqual(predict(past));
  });

  test("stays near the forecast without predictors when given 30 on the shortest history", () => {
    const [outcome, ...predictors] = syntheticSeries(2, model.monthsNeeded(30) + 12, 31);
    const ragged = predictors.map((values, i) => values.slice(0, values.length - (i % 13)));
    expect(meanRelativeError(predict(outcome, ragged, 120), [...predict(outcome, [], 120)])).toBeLessThan(0.05);
  });

  test("stays finite, non-negative and under ten times the record on any non-negative series", () => {
    const pieces = fc.array(
      fc.record({
        months: fc.integer({ min: 1, max: 40 }),
        level: fc.constantFrom(0, 0.001, 1, 100, 200, 300, 1e4, 1e9),
        growth: fc.constantFrom(1, 1, 0.7, 1.01, 1.3),
      }),
      { minLength: 1, maxLength: 12 },
    );
    const build = (parts, length) => {
      const values = parts.flatMap(({ months, level, growth }) =>
        Array.from({ length: months }, (_, t) => level * growth ** t),
      );
      return Array.from({ length }, (_, t) => values[t % values.length]);
    };
    const property = fc.property(pieces, fc.array(pieces, { maxLength: 3 }), fc.nat(100), (own, others, extra) => {
      const [outcome, ...predictors] = [own, ...others].map((parts) => build(parts, model.monthsNeeded(3) + extra));
      const fitted = model.fit(historyOf(outcome, predictors));
      const values = [fitted.predict(120), ...Object.values(fitted.bands(120))].flatMap((path) => [...path]);
      expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...values)).toBeLessThanOrEqual(10 * Math.max(...outcome));
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });
});
