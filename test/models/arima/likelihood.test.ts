import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { ConditionalSquares } from "../../../src/models/arima/conditional.ts";
import { Differenced } from "../../../src/models/arima/differencing.ts";
import { ExactLikelihood } from "../../../src/models/arima/exact.ts";
import { expand, factorsOf } from "../../../src/models/arima/factor.ts";
import { type ArimaOrder, formatOrder } from "../../../src/models/arima/order.ts";
import { Reparametrised } from "../../../src/models/arima/parameters.ts";
import type { Objective } from "../../../src/numerics/variable-metric.ts";
import { orderOf, seriesNamed } from "./fixtures.ts";

const data = new Differenced(new Differenced(seriesNamed("a steady trend"), 0, 1).values, 0, 0);
const n = data.values.length;

const cases = (
  [
    [orderOf([0, 0, 1], [0, 0, 1]), [-0.4, -0.6]],
    [orderOf([2, 0, 0], [2, 0, 0], true), [0.5, 0.2, -0.5, -0.3, 55]],
    [orderOf([3, 0, 1], [2, 0, 1], true), [0.5, -0.2, 0.3, 0.4, 0.3, -0.2, -0.7, 65]],
    [orderOf([1, 0, 5], [1, 0, 2]), [0.9, 0.3, -0.2, 0.1, 0.2, -0.1, -0.4, -0.5, 0.2]],
    [orderOf([1, 0, 1], [0, 0, 0], true), [-0.3, 1.02, 60]],
  ] as const
).map(([order, values]) => ({ form: formatOrder(order), order, coefficients: Float64Array.from(values) }));

function polynomials(order: ArimaOrder, coefficients: Float64Array) {
  const factors = factorsOf(order);
  const [ar, ma] = [new Float64Array(30), new Float64Array(30)];
  expand(factors.ar.load(coefficients), factors.seasonalAr.load(coefficients), ar);
  expand(factors.ma.load(coefficients), factors.seasonalMa.load(coefficients), ma);
  const mean = order.constant ? coefficients[coefficients.length - 1] : 0;
  return { ar, ma, mean, centred: Array.from(data.values, (value) => value - mean) };
}

function expectGradient(objective: Objective, point: Float64Array, step: number) {
  const gradient = new Float64Array(point.length);
  objective.value(point);
  objective.gradient(gradient);
  point.forEach((value, i) => {
    const rise = objective.value(point.with(i, value + step)) - objective.value(point.with(i, value - step));
    expect(gradient[i], `coefficient ${i}`).toBeCloseTo(rise / (2 * step), 7);
  });
}

describe.each(cases)("$form", ({ order, coefficients }) => {
  const { ar, ma, mean, centred } = polynomials(order, coefficients);
  const { ar: plainAr, seasonalAr } = factorsOf(order);

  it("has the likelihood and forecasts of its dense covariance matrix", () => {
    const impulse: number[] = [];
    for (let t = 0; t < 2000; t++) {
      impulse[t] = ar.reduce((sum, term, j) => (j > 0 && j <= t ? sum - term * impulse[t - j] : sum), ma[t] ?? 0);
    }
    const covariances = Array.from({ length: n + 40 }, (_, lag) =>
      impulse.reduce((sum, weight, t) => sum + weight * (impulse[t + lag] ?? 0), 0),
    );
    const dense = new CholeskyDecomposition(
      new Matrix(centred.map((_, s) => centred.map((_, t) => covariances[Math.abs(s - t)]))),
    );
    const weights = dense.solve(Matrix.columnVector(centred)).to1DArray();
    const squares = weights.reduce((sum, weight, t) => sum + weight * centred[t], 0);
    const logRoot = dense.lowerTriangularMatrix.diag().reduce((sum, entry) => sum + Math.log(entry), 0);

    const likelihood = new ExactLikelihood(data, order);
    expect(likelihood.value(coefficients)).toBeCloseTo(0.5 * Math.log(squares / n) + logRoot / n, 9);
    likelihood.forecast(coefficients, 40).forEach((value, h) => {
      const expected = weights.reduce((sum, weight, t) => sum + weight * covariances[n + h - t], mean);
      expect(value).toBeCloseTo(expected, 7);
    });
  });

  it("has the exact likelihood's gradient, in the optimiser's coordinates", () => {
    const likelihood = new ExactLikelihood(data, order);
    const scale = order.constant ? 20 : 1;
    const objective = new Reparametrised(likelihood, coefficients.length, [plainAr, seasonalAr], scale);
    const point = objective.toPoint(coefficients);
    expect([...objective.toCoefficients(point)]).toEqual([...coefficients].map((value) => expect.closeTo(value, 10)));
    expectGradient(objective, point, 1e-6);
  });

  it("has the conditional squares of the plain recursion, and their central differences", () => {
    const given = order.p + 12 * order.P;
    const residuals = new Array<number>(n).fill(0);
    for (let t = given; t < n; t++) {
      for (let j = 0; j < ar.length && j <= t; j++) {
        residuals[t] += ar[j] * centred[t - j] - (j > 0 ? ma[j] * residuals[t - j] : 0);
      }
    }
    const squares = residuals.reduce((sum, residual) => sum + residual ** 2, 0);
    const objective = new ConditionalSquares(data.values, order, 1);
    expect(objective.value(coefficients)).toBeCloseTo(0.5 * Math.log(squares / (n - given)), 10);
    expectGradient(objective, coefficients, 1e-3);
  });
});

it("gives no likelihood to an explosive autoregression", () => {
  expect(new ExactLikelihood(data, orderOf([1, 0, 0], [0, 0, 0])).value(Float64Array.of(1.01))).toBeNaN();
});
