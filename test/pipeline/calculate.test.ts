import { describe, expect, it } from "vitest";
import { calculate, legacyResultSchema, RequestError } from "../../src/index.ts";
import { evaluate } from "../../src/pipeline/calculate.ts";
import {
  BASE_DATE,
  base64,
  codes,
  employment,
  expectFailure,
  monthsUpTo,
  replaced,
  request,
  success,
} from "./support.ts";

const withFields = (fields) => request(undefined, undefined, fields);
const standard = success(request());

describe("a result", () => {
  it("lays the windows end to end, latest first", () => {
    expect(standard.back_test_base_dates).toEqual([24216, 24210, 24198]);
    expect(standard.back_test_month_counters).toEqual([24239, 24233, 24221].flatMap((last) => monthsUpTo(last, 24)));
    expect(standard.back_test_actual).toEqual(
      standard.back_test_month_counters.map((month) => employment(1)[month - 24096]),
    );
    expect(standard.predicted_monthCounters).toEqual(monthsUpTo(BASE_DATE + 120, 120));
  });

  it("weighs the caller's ranks into final_score", () => {
    const { diagnostics } = success(withFields({ complexity_rank: 1, world_relevance: "1" }));
    expect(diagnostics.final_score).toBeCloseTo(0.15 + 0.85 * standard.diagnostics.error_score, 12);
  });

  it("has intervals when they are asked for", () => {
    const { intervals, ...rest } = success(withFields({ intervals: "true" }));
    expect(rest).toEqual(standard);
    expect(
      rest.predicted_values_unweighted.every(
        (value, h) => intervals.lower_80[h] < value && value < intervals.upper_80[h],
      ),
    ).toBe(true);
  });

  it("has null for the figures that flat or zero actuals leave undefined", () => {
    const flat = success(request({}, replaced(employment(1), 120, 24, 50_000)));
    expect(flat.diagnostics).toMatchObject({ mape: expect.any(Number), error_score: null, final_score: null });
    const zero = success(request({}, replaced(employment(1), 110, 1, 0)));
    expect(zero.diagnostics).toMatchObject({ mape: null, rmspe: null, final_score: expect.any(Number) });
    for (const result of [flat, zero]) expect(codes(result)).toContain("score_undefined");
  });

  it("warns of a forecast below zero or far above the record", () => {
    const line = (start, step) =>
      request(
        {},
        Array.from({ length: 144 }, (_, t) => start + step * t),
      );
    expect(codes(success(line(1500, -10)))).toEqual(["implausible_forecast"]);
    expect(codes(success(line(1000, -10)))).toEqual([]);
    expect(codes(success(withFields({ long_term_growth_rate: 0.04 })))).toEqual([
      "implausible_forecast",
      "suspicious_growth_rate",
    ]);
    expect(codes(success(withFields({ long_term_growth_rate: -0.015 })))).toEqual([]);
  });

  it("is diverged beyond 2^53, with the cause", () => {
    expectFailure(
      request(
        {},
        Array.from({ length: 144 }, (_, t) => 1.2 ** t),
      ),
      "diverged",
      "explosive",
    );
    expectFailure(withFields({ long_term_growth_rate: 2 }), "diverged", "long_term_growth_rate");
  });
});

describe("the legacy format", () => {
  const legacy = (payload) => legacyResultSchema.parse(calculate(payload, { outputFormat: "legacy" }));
  const rounded = (value) => Math.round(value * 1e4) / 1e4;

  it("has the R engine's fields in its order", () => {
    const each = (metric) => standard.details.windows.map((window) => rounded(window[metric]));
    const expected = {
      model_name: "VAR",
      diagnostics: {
        rsq: rounded(standard.diagnostics.rsq),
        adjusted_rsq: rounded(standard.details.adjusted_rsq),
        AIC: rounded(standard.diagnostics.aic),
        rmse: each("rmse"),
        rmspe: each("rmspe"),
        nrmse: each("nrmse"),
        errorScore: rounded(standard.diagnostics.error_score),
        finalScore: rounded(standard.diagnostics.final_score),
      },
      predicted_values_unweighted: standard.predicted_values_unweighted,
      predicted_values_weighted: standard.predicted_values_weighted,
      predicted_monthCounters: BASE_DATE + 1,
      outcome: "y",
      predictors: ["a", "b"],
      predictor_id: 7,
    };
    expect(JSON.stringify(calculate(withFields({ output_format: "Legacy" })))).toBe(JSON.stringify(expected));
  });

  it("keeps the backtests on request", () => {
    const result = legacy(withFields({ keep_backtest: "TRUE" }));
    expect(result.predicted_monthCounters).toEqual(standard.predicted_monthCounters);
    expect(result.back_test_predicted.flat()).toEqual(standard.back_test_predicted);
    expect(result.back_test_actual.map(({ length }) => length)).toEqual([24, 24, 24]);
    expect(result.back_test_monthCounters.map(([first]) => first)).toEqual(result.back_test_base_dates);
  });

  it("follows each model's own shape", () => {
    expect(legacy(request({ "Total nonfarm": employment(2) })).predictors).toBe("Totalnonfarm");
    expect(legacy(withFields({ model_name: "Average" }))).toMatchObject({ diagnostics: null, predictors: null });
    const { diagnostics } = calculate(withFields({ model_name: "MARS", output_format: "legacy" }));
    expect(Object.keys(diagnostics).slice(0, 3)).toEqual(["r_squared", "generalized_rsq", "rmse"]);
    expect(diagnostics.generalized_rsq).toBeGreaterThan(0.9);
  });

  it("covers failures, and yields to a request's own choice", () => {
    expect(calculate({ output_format: "legacy" })).toEqual({ error: [expect.stringContaining("model_name")] });
    expect(legacy("?")).toEqual({ error: [expect.stringContaining("neither")] });
    expect(calculate(withFields({ output_format: "standard" }), { outputFormat: "legacy" })).toEqual(standard);
  });
});

describe("evaluate", () => {
  it("reports the label and each stage as it comes to them", () => {
    const events = [];
    const record = (event) => events.push(event);
    const evaluation = evaluate(base64(JSON.stringify(withFields({ model_name: "var" }))), {
      onStage: record,
      onDecoded: record,
    });
    const label = { model: "VAR", outcome: "y", predictorId: 7, dataset: null, outputFormat: null, heavy: false };
    expect(events).toEqual(["decode", label, "align", "backtest", "forecast", "encode"]);
    expect(evaluation).toMatchObject({
      label,
      baseDate: BASE_DATE,
      observed: { firstMonth: 24096, values: employment(1) },
    });
    expect(evaluation.output).toBe(evaluation.result);
  });

  it.each(["onStage", "onDecoded", "dataset"])("lets an exception from %s through", (callback) => {
    const error = new RequestError("too_large", "the caller's own");
    const raise = () => {
      throw error;
    };
    expect(() => evaluate(withFields({ dataset: "jobs" }), { [callback]: raise })).toThrow(error);
  });
});
