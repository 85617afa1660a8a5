import { describe, expect, it } from "vitest";
import { calculate, legacyResultSchema, requestSchema, resultSchema } from "../../src/index.ts";
import { isoMonth } from "../../src/input/months.ts";
import { models } from "../../src/models/registry.ts";
import { forecastSeries, seriesAfterEvents } from "../../src/pipeline/forecast-series.ts";
import { BASE_DATE, codes, employment, expectFailure, replaced, request, success } from "./support.ts";

const whole = employment(1, 96, 1300);
const hundredths = whole.map((value) => value / 100);
const series = { firstMonth: BASE_DATE - 95, values: hundredths, title: "Logging" };
const dataset = () =>
  new Map([
    ["113", series],
    ["48", { ...series, values: employment(2, 96), title: "Transport" }],
  ]);
const named = (fields) => ({ model_name: "VAR", outcome: "113", predictor_id: 1, long_term_growth_rate: 0, ...fields });

describe("decimals", () => {
  it.each(["VAR", "Average", "MARS"])("give %s's figures for the same series in whole units", (model_name) => {
    const small = resultSchema.parse(
      success(request({}, hundredths, { model_name, decimals: "Auto", intervals: true })),
    );
    const large = success(request({}, whole, { model_name }));
    for (const field of [
      "predicted_values_unweighted",
      "predicted_values_weighted",
      "back_test_predicted",
      "back_test_actual",
    ]) {
      expect(small[field]).toEqual(large[field].map((value) => value / 100));
    }
    expect(small.intervals.upper_80.every((value) => value === Number(value.toFixed(2)))).toBe(true);
    expect(small).toMatchObject({ warnings: [], details: { decimals: 2 } });
  });

  it("default to the outcome's own for a dataset, and to 0 for a request's own series and the legacy format", () => {
    const isWhole = (result) => result.predicted_values_unweighted.every(Number.isInteger);
    expect(isWhole(success(named(), { dataset }))).toBe(false);
    expect(isWhole(success(named(), { dataset, outputFormat: "legacy" }))).toBe(true);
    expect(isWhole(success(named({ output_format: "legacy", decimals: "1" }), { dataset }))).toBe(false);
    expect(isWhole(success(request({}, hundredths)))).toBe(true);
  });

  it("are asked for where whole numbers are coarse for a fractional outcome", () => {
    const coarse = (values) => success(request({}, values)).warnings.find(({ code }) => code === "coarse_rounding");
    expect(coarse(hundredths).message).toContain('"decimals": "auto"');
    expect(coarse(hundredths.map(Math.round))).toBeUndefined();
    expect(coarse(whole.map((value) => value + 0.5))).toBeUndefined();
  });

  it.each([7, -1, 1.5, "many"])("refuse %j", (decimals) => {
    expectFailure(request({}, whole, { decimals }), "invalid_request", "decimals");
  });
});

describe("a short history", () => {
  const short = (months, fields) => request({}, employment(1, months), { model_name: "Ensemble", ...fields });

  it.each([
    [24, 0],
    [61, 1],
    [67, 2],
    [78, 2],
    [79, 3],
  ])("of %i months gives Ensemble %i backtests", (months, count) => {
    const result = resultSchema.parse(success(short(months)));
    expect(result.intervals.upper_95).toHaveLength(120);
    expect(result.back_test_predicted).toHaveLength(24 * count);
    expect(codes(result)).toEqual(count < 3 ? ["short_history"] : []);
    expect(result.diagnostics.rmse === null).toBe(count < 1);
    expect(result.diagnostics.final_score === null).toBe(count < 2);
    const legacy = legacyResultSchema.parse(calculate(short(months, { output_format: "legacy", keep_backtest: true })));
    expect(legacy.back_test_actual).toHaveLength(count);
  });

  it("is refused with the models that would run", () => {
    expectFailure(short(30, { model_name: "VAR" }), "too_short", ". Ensemble would run");
    expectFailure(short(62, { model_name: "VAR" }), "too_short", "Auto-ARIMA, ETS, Ensemble would run");
    expectFailure(short(23), "too_short", "No model runs");
    expectFailure(request({ a: employment(2, 20) }), "too_short", "Auto-ARIMA, ETS, MARS, Average would run");
  });
});

describe("a request", () => {
  it("may write any month as 2015-01", () => {
    const clean = request({}, whole);
    const spelled = { ...clean, base_date: "2019-12", empl_monthCounter: clean.empl_monthCounter.map(isoMonth) };
    expect(requestSchema.parse(spelled)).toEqual(clean);
    expect(calculate(spelled)).toEqual(success(clean));
  });

  it("is told that it is quarterly", () => {
    const quarterly = (last) => employment(2).map((value, t) => (t % 3 === last ? value : null));
    for (const last of [0, 2]) expectFailure(request({}, quarterly(last)), "invalid_request", '"y" is quarterly');
    expectFailure(request({ a: quarterly(2) }), "invalid_request", '"a" is quarterly');
  });

  it("may name a dataset's series by their titles", () => {
    const events = (name) => [{ type: "outlier", month: BASE_DATE, series: name }];
    const fields = { outcome: "LOGGING", predictors: ["transport", "48", "113"], events: events("48") };
    const byTitle = success(named(fields), { dataset });
    const byCode = success(named({ predictors: ["48"], events: events("Transport") }), { dataset });
    expect(byTitle.predicted_values_unweighted).toEqual(byCode.predicted_values_unweighted);
    expect(byTitle.predictors).toEqual(["transport"]);
    expect(byTitle.warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining("listed twice"),
      expect.stringContaining("the outcome itself"),
    ]);
  });

  it("is told of a field that is one slip from a known one", () => {
    for (const [sent, meant] of [
      ["predictor", "predictors"],
      ["Intervals", "intervals"],
      ["decmials", "decimals"],
    ]) {
      expect(success({ ...request({}), [sent]: 1 }).warnings).toEqual([
        {
          code: "unknown_field",
          message: expect.stringContaining(`"${sent}" is unknown and was ignored. Did you mean ${meant}?`),
        },
      ]);
    }
    expect(success({ ...request({}), id: 1, area: "VT", date: 1, data: 1, run_date: 1 }).warnings).toEqual([]);
    expectFailure({ ...request(), base_date: undefined, basedate: BASE_DATE }, "invalid_request", '"basedate"');
  });
});

describe("forecastSeries", () => {
  const gappy = { ...series, values: replaced(hundredths, 50, 1) };
  const events = [{ type: "outlier", month: "2019-03" }];

  it.each(models)("gives the forecast, bands and warnings of a request for $name", (model) => {
    const options = { dataset: () => new Map([["113", gappy]]) };
    const result = success(named({ model_name: model.name, events, intervals: true }), options);
    expect(forecastSeries({ name: "113", series: gappy, model, baseDate: BASE_DATE, events })).toMatchObject({
      forecast: result.predicted_values_unweighted,
      intervals: result.intervals,
      warnings: result.warnings,
      decimals: 2,
    });
  });

  it("fits a model with its own bands once", () => {
    let fits = 0;
    const ensemble = models.find(({ name }) => name === "Ensemble");
    const model = { ...ensemble, fitNested: undefined, fit: (history) => ++fits && ensemble.fit(history) };
    expect(forecastSeries({ name: "113", series, model, baseDate: BASE_DATE, horizon: 132 }).forecast).toHaveLength(
      132,
    );
    expect(fits).toBe(1);
  });

  it("can apply the events alone, which leaves gaps open", () => {
    const struck = { ...gappy, values: replaced(gappy.values, 86, 1, 1) };
    const { values } = seriesAfterEvents({ name: "113", series: struck, baseDate: BASE_DATE, events });
    expect(values).toEqual(replaced(gappy.values, 86, 1, expect.closeTo(hundredths[86], 0)));
  });
});
