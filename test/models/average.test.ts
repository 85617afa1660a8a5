import { expect, test } from "vitest";
import { averageModel } from "../../src/models/average/index.ts";
import cases from "../fixtures/stl-models.json" with { type: "json" };

const fitTo = (values) => averageModel.fit({ firstMonth: 24005, outcome: Float64Array.from(values), predictors: [] });

test.each(cases)("equals R on $name, year after year", ({ values, average }) => {
  expect([...fitTo(values).predict(36)]).toEqual([...average, ...average, ...average]);
});

test("reports the level that it holds", () => {
  const values = Array.from({ length: 60 }, (_, t) => (t % 2 ? 820 : 780));
  expect(fitTo(values).summary()).toEqual({ form: "Average(12)", details: { level: 800 } });
});
