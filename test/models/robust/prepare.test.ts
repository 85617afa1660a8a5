import { describe, expect, test } from "vitest";
import { kindOf } from "../../../src/models/robust/kind.ts";
import { discountedMonths, prepareSeries, seasonAhead } from "../../../src/models/robust/prepare.ts";
import { findOpenShock } from "../../../src/models/robust/recovery.ts";
import { chooseScale } from "../../../src/models/robust/scale.ts";
import { FIRST_MONTH, noisy, ordinary, withShock } from "./series.ts";

const prepare = (values) => prepareSeries(Float64Array.from(values), FIRST_MONTH);

describe("scale", () => {
  test.each([
    ["hundreds", [400, 500, 400, 600, 700, 500, 400, 300], 100],
    ["tenths", [0.4, 0.5, 0.4, 0.6, 0.7, 0.5, 0.4, 0.3], 0.1],
    ["one step", [400, 400, 400, 400, 800, 800, 800, 800], 0],
    ["values that are not multiples of their smallest move", [410, 510, 410, 610, 710, 510, 410, 310], 0],
  ])("finds the grid of %s", (_, values, grid) => {
    expect(chooseScale(Float64Array.from(values)).grid).toBeCloseTo(grid, 9);
  });

  test.each([[[0, 5, 80]], [[-40, 0, 7]]])("maps %j there and back", (values) => {
    const { toModel, toValue } = chooseScale(Float64Array.from(values));
    for (const value of values) expect(toValue(toModel(value))).toBeCloseTo(value, 9);
  });
});

describe("shocks", () => {
  test("an ordinary series has none, however strong its season", () => {
    expect(prepare(ordinary).shocks).toEqual([]);
    expect(prepare(ordinary.map((value, t) => (t % 12 === 6 ? value / 2 : value))).shocks).toEqual([]);
  });

  test("one step of a coarse grid is not one", () => {
    expect(prepare(ordinary.map((_, t) => (t % 29 < 20 ? 300 : 400))).shocks).toEqual([]);
  });

  test("a spike covers its month and the return", () => {
    expect(discountedMonths(prepare(withShock(ordinary, 100, -0.5, 0)))).toEqual([24_100, 24_101]);
  });

  test("a lasting shift covers one month, and does not count as growth", () => {
    const shifted = prepare(withShock(ordinary, 100, 0.3, 1));
    expect(shifted.shocks).toMatchObject([{ start: 100, peak: 100, end: 100 }]);
    expect(shifted.growth.mean).toBeCloseTo(prepare(ordinary).growth.mean, 4);
    expect(findOpenShock(shifted)).toBeUndefined();
  });

  test("a passing shock covers its recovery, and leaves the season as it was", () => {
    const [shocked, calm] = [prepare(withShock(ordinary, 170, 0.4, 0.8)), prepare(ordinary)];
    expect(shocked.shocks).toMatchObject([{ start: 170, peak: 170 }]);
    expect(shocked.shocks[0].end).toBeGreaterThan(178);
    for (let h = 0; h < 12; h++) expect(Math.abs(seasonAhead(shocked, h) - seasonAhead(calm, h))).toBeLessThan(0.005);
  });

  test("a shock at the end is open by what is still missing", () => {
    const open = findOpenShock(prepare(withShock(ordinary, 201, 0.4, 0.5)));
    expect(open.age).toBe(2);
    expect(open.gap).toBeCloseTo(-Math.log(0.9), 1);
  });
});

describe("kind of data", () => {
  const hundreds = ordinary.map((value) => 100 * Math.round(value / 100));
  test.each([
    ["whole jobs", ordinary, "count"],
    ["noisy whole jobs", noisy(ordinary, 0.1, 1), "count"],
    ["hundreds", hundreds, "estimate"],
    ["tenths of thousands", hundreds.map((value) => value / 1000), "estimate"],
    ["hundreds with a few filled months", hundreds.map((value, t) => (t > 200 ? value + 37 : value)), "estimate"],
    ["a few hundreds, which only rounding moves", noisy(Array(120).fill(650), 0.05, 100), "estimate"],
    ["noisy, rounded values", noisy(ordinary, 0.1, 250), "survey"],
  ])("%s", (_, values, kind) => {
    expect(kindOf(prepare(values))).toBe(kind);
  });
});
