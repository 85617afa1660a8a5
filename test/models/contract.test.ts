// The checks of `calc-engine models check`, on every built-in model, and on models that each break one of them.
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import example from "../../examples/models/seasonal-drift.mjs";
import { checksFor } from "../../src/cli/contract/checks.ts";
import { AWKWARD_SERIES } from "../../src/cli/contract/synthetic.ts";
import { models, registerModels } from "../../src/models/registry.ts";
import { calculate } from "../../src/pipeline/calculate.ts";
import { resultSchema } from "../../src/pipeline/result.ts";
import { BACKTEST_MONTHS } from "../../src/pipeline/windows.ts";
import { requestFrom, syntheticRequest, syntheticSeries } from "./synthetic.ts";

test("model names differ in more than letter case", () => {
  expect(new Set(models.map(({ name }) => name.toLowerCase())).size).toBe(models.length);
});

describe.each(models.map((model) => [model.name, model]))("%s", (name, model) => {
  test.each(checksFor(model).map(({ title, run }) => [title, run]))("%s", (_, run) => {
    expect(() => run(model)).not.toThrow();
  });

  test("labels its result, and has no warning for an ordinary series", () => {
    const [past, ...others] = syntheticSeries(5, 180 + 12, 3).map((values) => values.slice(0, 180));
    const result = calculate(requestFrom(name, past, others));
    expect(result).toMatchObject({ model_name: name, outcome: "62", predictor_id: 7, warnings: [] });
    expect(result.predictors).toEqual(model.usesPredictors ? ["41", "42"] : []);
    expect("intervals" in result).toBe(model.alwaysGivesIntervals ?? false);
  });

  // A plug-in's values are checked as it returns them. A built-in model's are checked only here.
  test("gives whole numbers, ordered bands and plain JSON on awkward series", () => {
    const [ordinary, ...predictors] = syntheticSeries(3, 108, 3);
    for (const [kind, distort] of Object.entries(AWKWARD_SERIES)) {
      const result = calculate({ ...requestFrom(name, distort(ordinary), predictors), intervals: true });
      expect(z.json().safeParse(resultSchema.parse(result)).error, kind).toBeUndefined();
      if (result.error_code === "diverged") continue;
      const { lower_95, lower_80, upper_80, upper_95 } = result.intervals;
      const paths = [lower_95, lower_80, result.predicted_values_unweighted, upper_80, upper_95];
      const months = Array.from({ length: 120 }, (_, h) => paths.map((path) => path[h]));
      expect(months, kind).toEqual(months.map((month) => month.toSorted((a, b) => a - b)));
      expect(result.back_test_predicted, kind).toHaveLength(72);
      const all = [...months.flat(), ...result.predicted_values_weighted, ...result.back_test_predicted];
      expect(all.every(Number.isSafeInteger), kind).toBe(true);
      if (kind === "constant") expect(result.warnings.map(({ code }) => code)).toContain("score_undefined");
    }
  });

  test("refuses a month less than it needs", () => {
    const months = model.monthsNeeded(model.usesPredictors ? 2 : 0) + (model.acceptsShortHistory ? 0 : BACKTEST_MONTHS);
    expect(calculate(syntheticRequest(name, { months: months - 1 }))).toMatchObject({
      error_code: "too_short",
      error: expect.stringContaining(`${months}`),
    });
  });
});

describe("the contract", () => {
  function failedChecks(changes) {
    const model = { ...example, ...changes };
    onTestFinished(registerModels([model]));
    return checksFor(model).flatMap(({ title, run }) => {
      try {
        run(model);
        return [];
      } catch {
        return [title];
      }
    });
  }
  const predicting = (change) => ({
    fit(history) {
      const fitted = example.fit(history);
      return { ...fitted, predict: (horizon) => fitted.predict(horizon).map((value) => change(value, horizon)) };
    },
  });
  let calls = 0;

  test("passes the example", () => {
    expect(failedChecks({})).toEqual([]);
  });

  test.each([
    ["within 10%", predicting((value) => 1.2 * value)],
    ["that is constant", predicting((value) => value + 1)],
    ["that is all zero", predicting((value) => (value * value) / value)],
    ["shortest history", { monthsNeeded: () => 12 }],
    ["follows its history", predicting(() => 50_000)],
    ["same result twice", predicting((value) => value + calls++ / 100)],
    ["whatever the horizon", predicting((value, horizon) => value * (1 + horizon / 1e5))],
    ["history alone", { fit: (history) => example.fit({ ...history, outcome: history.outcome.fill(9, 0, 1) }) }],
    ["fitNested", { fitNested: (histories) => histories.map(() => example.fit(histories[0])) }],
  ])("fails a model at: %s", (title, changes) => {
    expect(failedChecks(changes)).toContainEqual(expect.stringContaining(title));
  });
});
