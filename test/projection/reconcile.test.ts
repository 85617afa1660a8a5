import { describe, expect, test } from "vitest";
import { finishProjection, planProjection } from "../../src/projection/index.ts";
import { membersOf } from "../../src/projection/plan/table-order.ts";
import { Reconciler } from "../../src/projection/reconcile/least-squares.ts";
import { Rounder } from "../../src/projection/reconcile/rounding.ts";
import { buildSums, measureResiduals } from "../../src/projection/reconcile/sums.ts";
import { denseSolution } from "./dense.ts";
import { jobs, named, randomTable, range, rowsOf, seeded, total, wildForecasts } from "./support.ts";

// biome-ignore format: a family a group
const SHAPES = {
  "a tree": [[0, 1, 2, 3], [1, 4, 5], [2, 6, 7]],
  "a table with both margins": [[0, 1, 2], [0, 3, 4], [1, 5, 6], [2, 7, 8], [3, 5, 7], [4, 6, 8]],
  "a table with suppressed cells": [[0, 1, 2], [0, 3, 4], [1, 5, 6], [2, 7, 8], [3, 5, 7], [4, 6, 9]],
  "CES's overlapping aggregates": [[0, 1, 5], [1, 3, 4], [2, 4, 5], [0, 3, 2]],
};

const sizeOf = (families) => Math.max(...families.flat()) + 1;
const largestResidual = (sums, values) => measureResiduals(sums, values, new Float64Array(sums.families.length));

function sumsOfTable(seed, shape) {
  const { dataset, hierarchy } = randomTable(seeded(seed), shape);
  const { series, families } = planProjection(dataset, { hierarchy });
  return buildSums(series.length, membersOf(series, families));
}

describe("reconciliation", () => {
  test.each(Object.entries(SHAPES))(
    "equals the dense solution for %s, with held values and zeros together",
    (_, families) => {
      const size = sizeOf(families);
      const reconciler = new Reconciler(buildSums(size, families));
      const seen = { both: 0, impossible: 0 };
      for (const seed of range(80)) {
        const random = seeded(seed);
        const forecasts = range(size).map(() => 1000 * random() ** 3 - 20);
        const variances = range(size).map(() => 10 ** (4 * random()));
        for (const series of range(seed % 4).map(() => random.integer(0, size - 1))) {
          [variances[series], forecasts[series]] = [0, Math.abs(forecasts[series])];
        }
        const dense = denseSolution(families, forecasts, variances);
        const sparse = reconciler.solve(Float64Array.from(forecasts), Float64Array.from(variances));
        expect(sparse === undefined, `seed ${seed}`).toBe(dense === undefined);
        if (!dense) seen.impossible++;
        else if (variances.includes(0) && sparse.includes(0)) seen.both++;
        for (const series of range(dense ? size : 0))
          expect(sparse[series], `seed ${seed}`).toBeCloseTo(dense[series], 4);
      }
      expect(seen.both).toBeGreaterThan(10);
      expect(seen.impossible).toBeGreaterThan(0);
    },
  );

  test("gives a projection the dense solution from its models' own forecasts and its target's path", () => {
    const [a, b, c, d] = [jobs(900), jobs(40), jobs(500), jobs(25)];
    const dataset = new Map(Object.entries({ all: total(a, b, c, d), ab: total(a, b), a, b, c, d }));
    const hierarchy = rowsOf({ all: ["ab", "c", "d"], ab: ["a", "b"] });
    let zeros = 0;
    for (const seed of range(12)) {
      const adjustments = [{ series: "all", type: "target", month: "2024-12", value: seed % 2 ? 400 : 2500 }];
      const plan = planProjection(dataset, { hierarchy, adjustments });
      const own = wildForecasts(plan, seeded(seed));
      const projection = finishProjection(plan, own);
      for (const h of [30, 119]) {
        const forecasts = own.map(
          ({ name, forecast }) => (name === "all" ? named(projection, name).forecast : forecast)[h],
        );
        const variances = own.map(({ name, intervals: { lower_80, upper_80 } }) =>
          name === "all" ? 0 : ((upper_80[h] - lower_80[h]) / 2.5632) ** 2 + 1 / 12,
        );
        const dense = denseSolution(membersOf(plan.series, plan.families), forecasts, variances);
        zeros += dense.filter((value) => value < 1e-6).length;
        projection.series.forEach(({ forecast }, at) => {
          expect(Math.abs(forecast[h] - dense[at]), `seed ${seed}`).toBeLessThan(2);
        });
      }
    }
    expect(zeros).toBeGreaterThan(3);
  });

  test("converges when the variances span fourteen orders of magnitude", () => {
    for (const seed of range(20)) {
      const sums = sumsOfTable(seed, { areaDepth: 1, industryDepth: 3, suppressed: seed % 2 ? 0.2 : 0 });
      const [random, reconciler] = [seeded(seed), new Reconciler(sums)];
      for (const _ of range(20)) {
        const forecasts = Float64Array.from(range(sums.seriesCount), () => 10 ** (7 * random()) - 100);
        const solution = reconciler.solveFree(
          forecasts,
          forecasts.map(() => 10 ** (14 * random() - 3)),
        );
        expect(largestResidual(sums, solution)).toBeLessThan(1e-4);
      }
    }
  });

  test("refuses families that cross too much to factor", () => {
    const random = seeded(1);
    const families = range(3000).map((parent) => [parent, ...new Set(range(8).map(() => random.integer(3000, 8000)))]);
    expect(() => new Reconciler(buildSums(8001, families))).toThrow(/cross each other in too many ways/);
  });
});

describe("rounding", () => {
  /** Rounds reconciled random values, many of them zero, and gives the largest error and the zeros that gained a job. */
  function roundMany(sums, random) {
    const [reconciler, rounder] = [new Reconciler(sums), new Rounder(sums)];
    let [largest, filled] = [0, 0];
    for (const _ of range(30)) {
      const forecasts = Float64Array.from(range(sums.seriesCount), () => 30 * random() - 5);
      const exact = reconciler.solveFree(
        forecasts,
        forecasts.map(() => 1 + random()),
      );
      const rounded = rounder.round(exact);
      expect(largestResidual(sums, rounded)).toBe(0);
      expect(rounded.every((value) => Number.isInteger(value) && value >= 0)).toBe(true);
      largest = Math.max(largest, ...rounded.map((value, series) => Math.abs(value - exact[series])));
      filled += rounded.filter((value, series) => value > 0 && exact[series] === 0).length;
    }
    return { largest, filled };
  }

  test("takes each value of a tree to one of its two neighbours", () => {
    for (const seed of range(20)) {
      const { largest, filled } = roundMany(sumsOfTable(seed, { areaDepth: 0, industryDepth: 4 }), seeded(seed));
      expect(largest).toBeLessThan(1);
      expect(filled).toBe(0);
    }
  });

  test.each([1, 2])("keeps every sum of a table with nested industries and %i levels of areas", (areaDepth) => {
    for (const seed of range(15)) {
      expect(roundMany(sumsOfTable(seed, { areaDepth, industryDepth: 3 }), seeded(seed)).largest).toBeLessThan(3);
    }
  });

  test("keeps the sums of a table that has no grand total, and of overlapping aggregates", () => {
    const margins = range(4).flatMap((k) => [
      [16 + k, ...range(4).map((column) => 4 * k + column)],
      [20 + k, ...range(4).map((row) => 4 * row + k)],
    ]);
    for (const families of [margins, ...Object.values(SHAPES), SHAPES["CES's overlapping aggregates"].slice(0, 3)]) {
      expect(roundMany(buildSums(sizeOf(families), families), seeded(3)).largest).toBeLessThan(2);
    }
  });

  test("gives a wide family's units to the children that are nearest to them", () => {
    const children = range(200).map((k) => 5 + (k % 4 === 0 ? 0.4 : 0.2));
    const rounded = new Rounder(buildSums(201, [range(201)])).round(Float64Array.of(1050, ...children));
    expect([...rounded]).toEqual([1050, ...children.map((value) => (value > 5.3 ? 6 : 5))]);
  });

  test("is within a unit a member where no whole numbers can add up", () => {
    // Each pair of three halves sums to 1, and the sums are held.
    // biome-ignore format: a family a group
    const sums = buildSums(6, [[3, 0, 1], [4, 1, 2], [5, 0, 2]]);
    const rounded = new Rounder(sums).round(Float64Array.of(0.5, 0.5, 0.5, 1, 1, 1), Float64Array.of(1, 1, 1, 0, 0, 0));
    expect(largestResidual(sums, rounded)).toBe(1);
  });
});
