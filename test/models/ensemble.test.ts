import { expect, test } from "vitest";
import { gatherEvidence } from "../../src/models/ensemble/evidence.ts";
import { describe as describeHistory } from "../../src/models/ensemble/features.ts";
import { ensembleModel } from "../../src/models/ensemble/index.ts";
import { MEMBERS, PARTS } from "../../src/models/ensemble/members.ts";
import { WEIGHT_RULES } from "../../src/models/ensemble/rules.ts";
import { knotShares } from "../../src/models/ensemble/weights.ts";
import { historyOf, ordinary, related } from "./robust/series.ts";

test("the fitted rules are for today's members and features", () => {
  const features = describeHistory(gatherEvidence(historyOf(ordinary, related)));
  for (const part of PARTS) {
    expect(WEIGHT_RULES[part].members).toEqual(Object.keys(MEMBERS[part]));
    expect(Object.keys(WEIGHT_RULES[part].features)).toEqual(Object.keys(features[part]));
  }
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
