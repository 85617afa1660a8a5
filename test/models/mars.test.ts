import { describe, expect, test } from "vitest";
import { HingeMoments, hingeValue } from "../../src/models/mars/hinges.ts";
import { marsModel } from "../../src/models/mars/index.ts";
import { fitSpline, splineValue } from "../../src/models/mars/spline.ts";
import cases from "../fixtures/stl-models.json" with { type: "json" };

const fitTo = (values, firstMonth = 24005) =>
  marsModel.fit({ firstMonth, outcome: Float64Array.from(values), predictors: [] });
const tabulate = (length, f) => Float64Array.from({ length }, (_, x) => f(x));

describe("MARS", () => {
  test.each(cases)("equals R on $name", ({ values, firstMonth, mars }) => {
    const fitted = fitTo(values, firstMonth);
    const { form, rsq, generalizedRsq, details } = fitted.summary();
    const forecast = fitted.predict(120);
    // With the same knots only rounding error is left, which ten years of extrapolation magnify.
    const tolerance = 1e-9 * Math.max(...values);
    expect(form).toBe(mars.form);
    expect(rsq).toBeCloseTo(mars.rsq, 9);
    expect(generalizedRsq).toBeCloseTo(mars.generalizedRsq, 9);
    for (const [i, coefficient] of mars.coefficients.entries()) {
      expect(Math.abs(details.terms[i].coefficient - coefficient)).toBeLessThan(tolerance);
    }
    for (const [i, horizon] of mars.horizons.entries()) {
      expect(Math.abs(forecast[horizon - 1] - mars.forecast[i])).toBeLessThan(tolerance);
    }
  });

  test.each([0, 200, 123_456_789])("finds no knots in the rounding error of a constant %i", (level) => {
    const fitted = fitTo(Array(97).fill(level));
    expect(fitted.summary()).toMatchObject({ form: "(Intercept)", rsq: Number.NaN, generalizedRsq: Number.NaN });
    expect(fitted.predict(120)[119]).toBeCloseTo(level, 4);
  });
});

describe("the spline", () => {
  test("recovers a bend at an eligible knot, and prunes the flat half of its pair", () => {
    const spline = fitSpline(tabulate(99, (x) => 50 + 3 * Math.max(0, x - 43)));
    expect(spline.hinges).toEqual([{ knot: 43, rises: true }]);
    expect(splineValue(spline, 143)).toBeCloseTo(350, 8);
  });

  test("carries a straight line on", () => {
    expect(splineValue(fitSpline(tabulate(60, (x) => 10 + 2 * x)), 200)).toBeCloseTo(410, 8);
  });

  test("keeps knots out of the last seven points", () => {
    const { hinges } = fitSpline(tabulate(99, (x) => Math.max(0, x - 96)));
    expect(Math.max(...hinges.map(({ knot }) => knot))).toBe(91);
  });

  test("breaks a tie between mirrored knots alike at every scale", () => {
    const hingesAt = (scale) => fitSpline(tabulate(99, (x) => scale * Math.tanh((x - 49) / 9))).hinges;
    for (const scale of [0.1, 3, 7, 1e3, 1e8]) expect(hingesAt(scale)).toEqual(hingesAt(1));
  });

  test("has the products that summing over the points gives", () => {
    const y = tabulate(20, (x) => Math.sin(x) + x / 3);
    const moments = new HingeMoments(y);
    const sum = (values) => values.reduce((a, b) => a + b);
    const product = (a, b) => sum(a.map((value, x) => value * b[x])) - (sum(a) * sum(b)) / 20;
    const column = (hinge) => tabulate(20, (x) => hingeValue(hinge, x));
    const hinges = [3, 8, 15].flatMap((knot) => [true, false].map((rises) => ({ knot, rises })));
    for (const a of hinges) {
      expect(moments.productWithResponse(a)).toBeCloseTo(product(column(a), y), 9);
      for (const b of hinges) expect(moments.product(a, b)).toBeCloseTo(product(column(a), column(b)), 9);
    }
  });
});
