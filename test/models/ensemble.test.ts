import { expect, test } from "vitest";
import { gatherEvidence } from "../../src/models/ensemble/evidence.ts";
import { describe as describeHistory } from "../../src/models/ensemble/features.ts";
import { ensembleModel } from "../../src/models/ensemble/index.ts";
import { MEMBERS, PARTS } from "../../src/models/ensemble/members.ts";
import { WEIGHT_RULES } from "../../src/models/ensemble/rules.ts";
import { knotShares } from "../../src/models/ensemble/weights.ts";
import { historyOf, noisy, ordinary, related } from "./robust/series.ts";
import { syntheticSeries } from "./synthetic.ts";

test("the fitted rules are for today's members and features", () => {
  const features = describeHistory(gatherEvidence(historyOf(ordinary, related)));
  expect(Object.keys(WEIGHT_RULES.features)).toEqual(Object.keys(features));
  for (const part of PARTS) expect(Object.keys(WEIGHT_RULES.members[part])).toEqual(Object.keys(MEMBERS[part]));
});

test("weights are interpolated between the knots and held after the last", () => {
  expect([1, 8, 12, 24, 120].map(knotShares)).toEqual([
    [1, 0, 0],
    [0, 1, 0],
    [0, 0.75, 0.25],
    [0, 0, 1],
    [0, 0, 1],
  ]);
});

test("the weights in details rebuild the forecast", () => {
  const history = historyOf(ordinary, related);
  const evidence = gatherEvidence(history);
  const fitted = ensembleModel.fit(history);
  const { weights, weight_horizons } = fitted.summary().details;
  for (const [knot, month] of weight_horizons.entries()) {
    let modelled = 0;
    for (const part of PARTS) {
      const entries = Object.entries(weights[part]);
      expect(entries.reduce((sum, [, atKnots]) => sum + atKnots[knot], 0)).toBeCloseTo(1, 2);
      for (const [name, atKnots] of entries) modelled += atKnots[knot] * MEMBERS[part][name](evidence, 24)[month - 1];
    }
    expect(evidence.outcome.scale.toValue(modelled) / fitted.predict(24)[month - 1]).toBeCloseTo(1, 3);
  }
});

test("a series published in hundreds is forecast in hundreds", () => {
  const forecast = ensembleModel.fit(historyOf(ordinary.map((value) => 100 * Math.round(value / 2000)))).predict(120);
  expect(forecast.filter((value) => value % 100 !== 0)).toHaveLength(0);
  expect(new Set(forecast).size).toBeGreaterThan(1);
});

test("a survey's last month is mostly taken for noise", () => {
  const values = noisy(Array(185).fill(20_000), 0.08, 250);
  const forecast = ensembleModel.fit(historyOf([...values, 24_000])).predict(24);
  const secondYear = forecast.slice(12).reduce((sum, value) => sum + value) / 12;
  expect(Math.abs(secondYear - 20_000)).toBeLessThan(2000);
});

test("growth that stalled two years ago is not carried on", () => {
  for (let seed = 0; seed < 5; seed++) {
    const [values] = syntheticSeries(seed, 180, 1);
    const stalled = values.map((value, t) => Math.round(value * 1.008 ** Math.min(t, 156)));
    const [afterGrowth, usual] = [stalled, values].map(
      (each) => ensembleModel.fit(historyOf(each)).predict(24)[23] / each[179],
    );
    // Carried on, it would add 21%.
    expect(afterGrowth / usual).toBeLessThan(1.08);
  }
});

test("a burst of growth in the last year is not carried on for ten", () => {
  const burst = ordinary.map((value, t) => Math.round(value * 1.01 ** Math.max(0, t - 191)));
  const forecast = ensembleModel.fit(historyOf(burst)).predict(120);
  expect(forecast[119] / forecast[107]).toBeLessThan(1.02);
  expect(forecast[119] / burst[203]).toBeLessThan(1.6);
});
