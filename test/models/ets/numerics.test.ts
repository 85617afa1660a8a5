import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Filter } from "../../../src/models/ets/filter.ts";
import { isAdmissible, isAllowed } from "../../../src/models/ets/region.ts";
import { startStates } from "../../../src/models/ets/start.ts";

const SEASON = [30, -12, 7, 0, 55, 80, -41, -9, 3, -70, -25, -18];

/** The largest modulus among the roots of the characteristic polynomial, from its companion matrix. */
function largestRoot({ alpha, beta, gamma, phi }) {
  const middle = alpha + beta - alpha * phi;
  const coefficients = [alpha + beta - phi, ...Array(10).fill(middle), middle + gamma - 1, phi * (1 - alpha - gamma)];
  const companion = [coefficients.map((c) => -c), ...Matrix.eye(12, 13).to2DArray()];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return Math.max(...realEigenvalues.map((real, i) => Math.hypot(real, imaginaryEigenvalues[i])));
}

describe("the parameter region", () => {
  it("is admissible exactly where no root is outside the unit circle", () => {
    const share = fc.noBias(fc.integer({ min: 1, max: 999 })).map((n) => n / 1000);
    const points = fc.sample(fc.tuple(share, share, share, share), { seed: 1, numRuns: 2000 }).map(([a, b, g, p]) => ({
      alpha: a,
      beta: a * b,
      gamma: (1 - a) * g,
      phi: Math.min(1, 0.8 + 0.3 * p),
    }));
    const stable = points.map((point) => largestRoot(point) <= 1 + 1e-10);

    expect(points.map(isAdmissible)).toEqual(stable);
    expect(stable.filter(Boolean).length).toBeGreaterThan(400);
    expect(stable.filter((is) => !is).length).toBeGreaterThan(400);
  });

  it.each([
    [0.9998, 1],
    [0.9998, 0.8],
    [0.6, 0.95],
  ])("ends where a root is 1e-10 outside, for the least gamma, alpha %f and phi %f", (alpha, phi) => {
    const at = (beta) => ({ alpha, beta, gamma: 0.0001, phi });
    let [inside, outside] = [0.01, 0.5];
    while (outside - inside > 1e-12) {
      const beta = (inside + outside) / 2;
      if (isAdmissible(at(beta))) inside = beta;
      else outside = beta;
    }
    expect((largestRoot(at(inside)) - 1) / 1e-10).toBeCloseTo(1, 2);
  });

  it.each([
    [{}, true],
    [{ alpha: 0.00005 }, false],
    [{ beta: 0.00005 }, false],
    [{ gamma: 0.00005 }, false],
    [{ alpha: 0.005 }, false],
    [{ gamma: 0.51 }, false],
    [{ phi: 0.79 }, false],
    [{ phi: 0.99 }, false],
    [{ beta: 0.4 }, false],
  ])("with %o allows a damped trend: %s", (change, allowed) => {
    const smoothing = { alpha: 0.5, beta: 0.01, gamma: 0.1, phi: 0.9, ...change };
    expect(isAllowed({ error: "A", trend: "Ad" }, smoothing)).toBe(allowed);
  });
});

describe("the filter", () => {
  function textbookDeviance(y, error, { alpha, beta, gamma, phi, level, slope, season }) {
    const terms = [...season];
    let [squares, logs] = [0, 0];
    for (const value of y) {
      const term = terms.shift();
      const forecast = level + phi * slope + term;
      const scale = error === "M" ? forecast : 1;
      const innovation = (value - forecast) / scale;
      level += phi * slope + alpha * scale * innovation;
      slope = phi * slope + beta * scale * innovation;
      terms.push(term + gamma * scale * innovation);
      squares += innovation ** 2;
      logs += Math.log(Math.abs(scale));
    }
    return y.length * Math.log(squares) + 2 * logs;
  }

  const ordinary = Float64Array.from({ length: 700 }, (_, t) => 900 + t + SEASON[t % 12] + 20 * Math.sin(t * t));
  const parameters = {
    ...{ alpha: 0.4, beta: 0.03, gamma: 0.2, phi: 0.93 },
    ...{ level: 880, slope: 2, season: Float64Array.from(SEASON) },
  };

  it.each([
    ["A", "ordinary values", ordinary],
    ["M", "ordinary values", ordinary],
    ["M", "forecasts whose product underflows", ordinary.with(699, 1e9)],
    ["M", "forecasts below zero", ordinary.map((value) => value - 1200)],
  ])("gives the textbook likelihood for error %s and %s", (error, _, y) => {
    const deviance = new Filter(y).deviance({ error, trend: "Ad" }, parameters);
    expect(deviance).toBeCloseTo(textbookDeviance(y, error, parameters), 5);
  });
});

it("starts from the line and the season that a series is made of", () => {
  const { flat, trended } = startStates(
    Float64Array.from({ length: 50 }, (_, t) => 400 + 3 * (t + 1) + SEASON[t % 12]),
  );
  expect([trended.level, trended.slope, flat.level]).toEqual([400, 3, 437.5].map((x) => expect.closeTo(x, 9)));
  expect([...trended.season]).toEqual(SEASON.map((x) => expect.closeTo(x, 9)));
});
