import { describe, expect, it } from "vitest";
import { z } from "zod";
import { calculate, requestSchema, resultSchema } from "../../src/index.ts";
import { registerModels } from "../../src/models/registry.ts";
import { employment, expectFailure, request, success } from "./support.ts";

const flat = (value) => (horizon) => Array(horizon).fill(value);
const lastValue = (fitted = {}, fields = {}) => ({
  name: "Last",
  usesPredictors: true,
  cost: "light",
  monthsNeeded: () => 1,
  fit: ({ outcome }) => ({ predict: flat(outcome.at(-1)), summary: () => ({ form: "Last" }), ...fitted }),
  ...fields,
});
const payload = request(undefined, undefined, { model_name: "last", intervals: true });
const raise = () => {
  throw new Error("out of luck");
};
const bands = (values) => () =>
  Object.fromEntries(["lower_95", "lower_80", "upper_80", "upper_95"].map((name, at) => [name, flat(values[at])(120)]));
const details = (content) => ({ summary: () => ({ form: "Last", details: content }) });
const cycle = {};
cycle.self = cycle;

describe("a caller's model", () => {
  const expected = success(payload, { models: [lastValue()] });

  it("gets backtests, scores and bands, from plain arrays", () => {
    expect(resultSchema.parse(expected)).toMatchObject({
      model_name: "Last",
      predicted_values_unweighted: flat(employment(1).at(-1))(120),
      diagnostics: { final_score: expect.any(Number) },
    });
    expect(expected.intervals.upper_80[0]).toBeGreaterThan(employment(1).at(-1));
    expectFailure(payload, "unknown_model");
    expectFailure({ ...payload, model_name: "Lost" }, "unknown_model", "Last", { models: [lastValue()] });
  });

  it("cannot change the history, other requests or the pipeline's details", () => {
    const before = success(request());
    const fit = (history) => {
      const fitted = lastValue(details({ form: 1, decimals: 3 })).fit(history);
      for (const values of [history.outcome, ...history.predictors.map((one) => one.values)]) {
        expect(values.buffer.byteLength).toBe(values.byteLength);
        new Float64Array(values.buffer).fill(-1);
      }
      return fitted;
    };
    for (const fields of [{ fit }, { fitNested: (histories) => histories.map(fit) }]) {
      expect(calculate(payload, { models: [lastValue({}, fields)] })).toEqual(expected);
    }
    expect(calculate(request())).toEqual(before);
  });

  it.each([
    ['fit() threw "out of luck"', {}, { fit: raise }],
    ["fit() returned a promise", {}, { fit: async () => raise() }],
    ["fit() returned null", {}, { fit: () => null }],
    ["fitNested() did not return one fit", {}, { fitNested: () => [] }],
    ["monthsNeeded() returned NaN", {}, { monthsNeeded: () => Number.NaN }],
    ["predict() threw", { predict: raise }],
    ["predict() returned 2 values for 24 months", { predict: () => [1, 2] }],
    ['predict() returned "7" for month 1', { predict: flat("7") }],
    ["predict() returned NaN", { predict: flat(Number.NaN) }],
    ["predict() returned undefined", { predict: () => {} }],
    ["bands() returned undefined in lower_95", { bands: () => ({}) }],
    ["bands() returned upper_80 below lower_80", { bands: bands([1, 3, 2, 4]) }],
    ["bands() returned an infinite upper_95", { bands: bands([1, 2, 3, 1 / 0]) }],
    ["summary() returned no object", { summary: () => "Last" }],
    ["summary() returned a summary that cannot be kept", details({ count: 1n })],
    ["summary() returned a summary that cannot be kept", details(cycle)],
    ["summary() returned a summary that cannot be kept", details({ weights: new Map() })],
  ])("fails by name when %s", (cause, fitted, fields) => {
    expectFailure(payload, "model_failed", `Model "Last" failed: ${cause}`, { models: [lastValue(fitted, fields)] });
  });

  it("does not spoil another model's too_short", () => {
    expectFailure(request({}, employment(1, 30)), "too_short", "Ensemble", {
      models: [lastValue({}, { monthsNeeded: raise })],
    });
  });

  it("is in the request schema while it is registered", () => {
    const isKnown = () => [
      requestSchema.safeParse({ ...payload, model_name: "Last" }).success,
      z.toJSONSchema(requestSchema).properties.model_name.enum.includes("Last"),
    ];
    expect(isKnown()).toEqual([false, false]);
    const unregister = registerModels([lastValue()]);
    expect(isKnown()).toEqual([true, true]);
    unregister();
  });
});
