import { describe, expect, it } from "vitest";
import { Differenced } from "../../../src/models/arima/differencing.ts";
import { kpssStatistic } from "../../../src/numerics/kpss.ts";
import { hasRootsBeyond, reflectRootsOutward } from "../../../src/numerics/polynomial.ts";
import { minimiseVariableMetric, type Objective } from "../../../src/numerics/variable-metric.ts";
import { minima, searches } from "./fixtures.ts";

const near = (values: Iterable<number>, digits: number) => Array.from(values, (v) => expect.closeTo(v, digits));

function objectiveOf(value: (x: number[]) => number, gradient: (x: number[]) => number[]): Objective {
  let last: number[] = [];
  return {
    value(point) {
      last = [...point];
      return value(last);
    },
    gradient: (into) => into.set(gradient(last)),
  };
}

describe("variable metric", () => {
  const rosenbrock = objectiveOf(
    (x) => x.slice(1).reduce((sum, next, i) => sum + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 1),
    (x) =>
      x.map(
        (value, i) =>
          (i + 1 < x.length ? -400 * value * (x[i + 1] - value ** 2) - 2 * (1 - value) : 0) +
          (i > 0 ? 200 * (value - x[i - 1] ** 2) : 0),
      ),
  );

  it.each(minima)("stops where R does on Rosenbrock's function from $start", ({ start, point, gradientCount }) => {
    const minimum = minimiseVariableMetric(rosenbrock, Float64Array.from(start));
    expect(minimum).toMatchObject({ converged: true, gradientCount });
    expect([...minimum.point]).toEqual(near(point, 7));
  });

  const barrier = objectiveOf(
    ([x]) => 10 * x - Math.log(x),
    ([x]) => [10 - 1 / x],
  );

  it("steps back from outside the domain", () => {
    expect(minimiseVariableMetric(barrier, Float64Array.of(1)).point[0]).toBeCloseTo(0.1, 4);
  });

  it("reports a start outside the domain", () => {
    expect(minimiseVariableMetric(barrier, Float64Array.of(-1))).toMatchObject({ converged: false, value: Number.NaN });
  });

  it("gives up on a function without a minimum", () => {
    const slope = objectiveOf(
      ([x]) => x,
      () => [1],
    );
    expect(minimiseVariableMetric(slope, Float64Array.of(0))).toMatchObject({ converged: false, gradientCount: 100 });
  });

  it("stays put when the gradient overflows", () => {
    const overflowing = objectiveOf(
      ([x]) => x * x,
      () => [Number.POSITIVE_INFINITY],
    );
    expect([...minimiseVariableMetric(overflowing, Float64Array.of(3)).point]).toEqual([3]);
  });
});

describe("KPSS", () => {
  it.each(searches)("equals R's statistic for the yearly changes of $name", ({ values, kpss }) => {
    const changes = new Differenced(Float64Array.from(values), 0, 1).values;
    expect(kpssStatistic(changes, kpss.lags)).toBeCloseTo(kpss.statistic, 7);
  });
});

describe("polynomials", () => {
  it.each([
    ["roots 2 and -4", [1, -0.25, -0.125], 2],
    ["roots ±1.25i", [1, 0, 0.64], 1.25],
    ["root 0.5 and a zero leading term", [1, -2, 0], 0.5],
  ])("finds the smallest modulus with %s", (_, terms, modulus) => {
    expect(hasRootsBeyond(Float64Array.from(terms), 0.999 * modulus)).toBe(true);
    expect(hasRootsBeyond(Float64Array.from(terms), 1.001 * modulus)).toBe(false);
  });

  it.each([
    ["one real root of two", [1, -2.25, 0.5], [1, -0.75, 0.125]],
    ["a complex pair", [1, -2, 4], [1, -0.5, 0.25]],
    ["a double root", [1, -4, 4], [1, -1, 0.25]],
    ["a root beside a zero leading term", [1, 2, 0], [1, 0.5, 0]],
    ["nothing when all are outside", [1, 0.3, 0.1], [1, 0.3, 0.1]],
  ])("reflects %s", (_, terms, expected) => {
    expect([...reflectRootsOutward(Float64Array.from(terms))]).toEqual(near(expected, 6));
  });
});
