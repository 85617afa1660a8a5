import { describe, expect, test } from "vitest";
import { LoessSmoother, localMeanWeights } from "../../src/numerics/loess.ts";
import { extendSeason, stl } from "../../src/numerics/stl.ts";
import cases from "../fixtures/stl-models.json" with { type: "json" };

const largestGap = (got, want) => Math.max(...want.map((value, i) => Math.abs(value - got[i])));

describe("stl", () => {
  test.each(cases)("equals R on $name", ({ values, trendIndices, trend, lastSeason }) => {
    const parts = stl(Float64Array.from(values));
    // The fixture holds 13 digits.
    const tolerance = 1e-11 * Math.max(...values);
    const sampledTrend = trendIndices.map((t) => parts.trend[t]);
    expect(largestGap(sampledTrend, trend)).toBeLessThan(tolerance);
    expect(largestGap(parts.season.slice(-12), lastSeason)).toBeLessThan(tolerance);
  });

  test("separates a level from a pure season, which extends in phase", () => {
    const pattern = [5, -3, 0, 8, -10, 2, 1, -1, 4, -6, 7, -7];
    const values = Float64Array.from({ length: 41 }, (_, t) => 100 + pattern[t % 12]);
    const { trend, season } = stl(values);
    const future = Array.from({ length: 30 }, (_, h) => pattern[(41 + h) % 12]);
    expect(largestGap(trend, Array(41).fill(100))).toBeLessThan(1e-11);
    expect(largestGap(extendSeason(season, 30), future)).toBeLessThan(1e-11);
  });

  test("refuses two years or less", () => {
    expect(() => stl(new Float64Array(24))).toThrow("STL needs 25 values, but got 24");
  });
});

describe("loess", () => {
  test.each([7, 8, 30, 31])("keeps a straight line of %i points, ends included", (length) => {
    const line = Float64Array.from({ length }, (_, t) => 4 - 2.5 * t);
    const smoothed = new Float64Array(length);
    new LoessSmoother(7).smooth(line, smoothed);
    expect(largestGap(smoothed, line)).toBeLessThan(1e-12);
  });

  test("weighs neighbours by the tricube", () => {
    const near = (1 - 0.5 ** 3) ** 3;
    const expected = [0, near, 1, near, 0].map((weight) => weight / (1 + 2 * near));
    expect(largestGap(localMeanWeights(5, 2, 5), expected)).toBeLessThan(1e-15);
  });
});
