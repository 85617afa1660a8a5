import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { calculate, requestSchema, resultSchema } from "../../src/index.ts";
import { isoMonth } from "../../src/input/months.ts";
import { evaluate } from "../../src/pipeline/calculate.ts";
import { BASE_DATE, codes, employment, expectFailure, replaced, request, success } from "./support.ts";

const FIRST = BASE_DATE - 143;
const JANUARY = BASE_DATE - 11;
const calm = employment(1);
const scaled = (values, factor, from, until = BASE_DATE) =>
  values.map((value, t) => (FIRST + t >= from && FIRST + t <= until ? Math.round(value * factor) : value));
const winterClosed = calm.map((value, t) => (t % 12 < 2 ? 0 : value));
const withEvents = (values, ...events) => request({}, values, { events });
const fitted = (payload) => evaluate(payload).observed.values;
const eventsOf = (result) => result.warnings.flatMap(({ event }) => event ?? []);
const step = (month) => ({ type: "break", month });
const outlier = (month, until) => ({ type: "outlier", month, until });

function expectNear(values, wanted, tolerance = 0.01) {
  expect(values).toHaveLength(wanted.length);
  const errors = wanted.map((value, t) => Math.abs(values[t] - value) / Math.max(1, Math.abs(value)));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

describe("a declared break", () => {
  const recoded = scaled(calm, 0.7, JANUARY);
  const allAtNewLevel = scaled(calm, 0.7, FIRST);

  it("moves the earlier months, for the forecast, the backtests and the long-term path", () => {
    const result = resultSchema.parse(success(withEvents(recoded, step("2019-01"))));
    const wanted = success(request({}, allAtNewLevel));
    expectNear(result.predicted_values_weighted, wanted.predicted_values_weighted, 0.02);
    expectNear(result.back_test_actual, wanted.back_test_actual);
    expect(result.warnings).toEqual([]);
    expect(result.details.events).toEqual([{ ...step(JANUARY), series: "y", factor: expect.closeTo(0.7, 2) }]);
    expect(fitted(withEvents(recoded, step(JANUARY))).slice(-12)).toEqual(recoded.slice(-12));
  });

  it("counts once however often it is listed, and compounds with others in any order", () => {
    const twice = scaled(recoded, 2, JANUARY + 1);
    const events = [step(JANUARY + 1), step(JANUARY), step("2019-01")];
    expectNear(fitted(withEvents(twice, ...events)), scaled(calm, 1.4, FIRST));
  });

  it("is measured past outliers, gaps, suppressed months and a closed season", () => {
    const struck = scaled(recoded, 0.5, JANUARY - 1, JANUARY + 1);
    expectNear(fitted(withEvents(struck, step(JANUARY), outlier(JANUARY - 1, JANUARY + 1))), allAtNewLevel, 0.015);
    expectNear(fitted(withEvents(replaced(recoded, 131, 2), step(JANUARY))), allAtNewLevel, 0.015);
    expectNear(
      fitted(withEvents(replaced(recoded, 132, 3, 0), step(JANUARY))),
      replaced(allAtNewLevel, 132, 3, 0),
      0.015,
    );
    expectNear(
      fitted(withEvents(scaled(winterClosed, 0.7, JANUARY), step(JANUARY))),
      scaled(winterClosed, 0.7, FIRST),
      0.015,
    );
  });

  it("takes a series to zero, lifts one from zero, and shifts one with negative values", () => {
    expect(new Set(fitted(withEvents(scaled(calm, 0, JANUARY), step(JANUARY))))).toEqual(new Set([0]));
    expectNear(
      fitted(withEvents(scaled(calm, 0, FIRST, JANUARY - 1), step(JANUARY))),
      Array(144).fill(calm[138]),
      0.11,
    );
    const net = calm.map((value) => value - 55_000);
    const moved = fitted(
      withEvents(
        net.map((value, t) => (t < 132 ? value : value + 20_000)),
        step(JANUARY),
      ),
    );
    expect(Math.abs(moved[0] - net[0] - 20_000)).toBeLessThan(400);
  });

  it("applies to the predictor that it names, which models without predictors ignore", () => {
    const events = [{ ...step(JANUARY), series: "a" }];
    const payload = request({ a: scaled(employment(2), 3, JANUARY) });
    expect(eventsOf(success(payload))).toEqual([{ ...step("2019-01"), series: "a" }]);
    const result = success({ ...payload, events });
    expect(result.warnings).toEqual([]);
    expectNear(result.predicted_values_unweighted, success(request({ a: employment(2) })).predicted_values_unweighted);
    expect(success({ ...payload, events, model_name: "Average" })).toEqual(
      success({ ...payload, model_name: "Average" }),
    );
  });
});

describe("a declared outlier", () => {
  it.each([
    ["one month", JANUARY + 3, JANUARY + 3],
    ["the last months", BASE_DATE - 2, BASE_DATE + 5],
    ["the first months", FIRST - 5, FIRST + 1],
    ["more than a year", JANUARY - 20, JANUARY - 5],
  ])("fills %s in a way that keeps the season", (_, month, until) => {
    const payload = withEvents(scaled(calm, 0.5, month, until), outlier(month, until));
    expectNear(fitted(payload), calm, 0.02);
    expect(success(payload).warnings).toEqual([]);
  });

  it("may overlap another, cover zeros or a long hole, and keeps a closed month at zero", () => {
    const events = [outlier(JANUARY, JANUARY + 3), outlier(JANUARY + 2, JANUARY + 5)];
    for (const value of [0, null]) {
      const payload = withEvents(replaced(calm, 132, 6, value), ...events);
      expectNear(fitted(payload), calm, 0.02);
      expect(success(payload).warnings).toEqual([]);
    }
    expectNear(fitted(withEvents(replaced(calm, 132, 2, 0), outlier(JANUARY))), replaced(calm, 133, 1, 0), 0.02);
    expect(fitted(withEvents(replaced(winterClosed, 132, 1, 900), outlier(JANUARY)))).toEqual(winterClosed);
  });
});

describe("events", () => {
  it("that can do nothing are ignored with a warning", () => {
    const { warnings, ...result } = success(withEvents(calm, step(FIRST), step(BASE_DATE + 1), outlier(FIRST - 1)));
    expect({ ...result, warnings: [] }).toEqual(success(request({}, calm)));
    expect(codes({ warnings })).toEqual(Array(3).fill("event_ignored"));
  });

  it("come in PDI's loose forms", () => {
    const clean = withEvents(calm, step("2019-01"));
    expect(requestSchema.parse(clean)).toEqual(clean);
    const row = { type: " Break", month: `${JANUARY}.0`, until: null, series: "", note: "recode" };
    for (const events of [row, JSON.stringify([row]), { data: [row] }, [JSON.stringify(row)]]) {
      expect(calculate({ ...clean, events })).toEqual(success(clean));
    }
  });

  it.each([
    [{ ...step(JANUARY), series: "nobody" }, '"nobody"'],
    [{ type: "strike", month: JANUARY }, '"strike"'],
    [{ type: "break" }, "no month"],
    [step("2019-13"), '"2019-13"'],
    [outlier(JANUARY, JANUARY - 1), "before its month"],
    [{ ...step(JANUARY), until: BASE_DATE }, "until"],
    [{ ...outlier(JANUARY), untill: BASE_DATE }, "Did you mean until?"],
    [outlier(0, 1e15), "every month"],
    [7, "Entry 1"],
  ])("refuses %j", (event, mention) => expectFailure(withEvents(calm, event), "invalid_request", mention));

  it("leave a finite history however they overlap", () => {
    const month = fc.integer({ min: FIRST - 3, max: BASE_DATE + 3 });
    const event = fc.oneof(
      month.map(step),
      fc.tuple(month, fc.nat(30)).map(([from, more]) => outlier(from, from + more)),
    );
    const series = fc.constantFrom(calm, winterClosed, replaced(calm, 100, 2), replaced(calm, 90, 30, 0));
    fc.assert(
      fc.property(series, fc.array(event, { maxLength: 4 }), (values, events) => {
        const { result, observed } = evaluate({ ...withEvents(values, ...events), model_name: "Average" });
        expect(result.error).toBeUndefined();
        expect(observed.values.every((value) => value >= 0 && value < 1e6)).toBe(true);
      }),
      { seed: 1 },
    );
  });
});

describe("an undeclared jump", () => {
  const upTo = (values, base_date) => request({}, values, { base_date, model_name: "Average" });

  it.each([
    ["a step", scaled(calm, 1.4, JANUARY), BASE_DATE, step("2019-01")],
    ["a step in a closed season", scaled(winterClosed, 0.7, JANUARY), BASE_DATE, step("2019-03")],
    ["a strike", scaled(calm, 0.6, JANUARY + 4, JANUARY + 5), BASE_DATE, outlier("2019-05", "2019-06")],
    ["a slip, but not its echo a year on", scaled(calm, 10, JANUARY - 3, JANUARY - 3), BASE_DATE, outlier("2018-10")],
    ["a last January", scaled(calm, 0.7, JANUARY), JANUARY, step("2019-01")],
    ["any other last month", scaled(calm, 0.7, JANUARY + 1), JANUARY + 1, outlier("2019-02")],
    ["a closure", scaled(calm, 0, JANUARY + 4), BASE_DATE, step("2019-05")],
    ["a long run of zeros", scaled(calm, 0, JANUARY, JANUARY + 5), BASE_DATE, outlier("2019-01", "2019-06")],
  ])("is reported with the event that settles it: %s", (_, values, baseDate, event) => {
    const result = success(upTo(values, baseDate));
    expect(eventsOf(result)).toEqual([event]);
    const warning = result.warnings.find((one) => one.event);
    expect(warning.code).toBe(event.type === "break" ? "level_shift" : "unusual_month");
    expect(warning.message).toContain(JSON.stringify(event));
    expect(eventsOf(success({ ...upTo(values, baseDate), events: [warning.event] }))).toEqual([]);
  });

  it("is taken as declared only if the forecast would diverge and the result can say so", () => {
    const payload = request({}, scaled(calm, 0.7, JANUARY), { base_date: JANUARY });
    const result = success(payload);
    const declared = success({ ...payload, events: eventsOf(result) });
    expect(codes(result)).toEqual(["level_shift", "event_assumed"]);
    expect(result.predicted_values_weighted).toEqual(declared.predicted_values_weighted);
    expect(result.back_test_actual.slice(0, 23)).toEqual(calm.slice(109, 132));
    expect(evaluate({ ...payload, output_format: "legacy" }).result).toMatchObject({
      error_code: "diverged",
      error: expect.stringContaining(JSON.stringify(step("2019-01"))),
    });
  });

  it("is found in two years of history", () => {
    const values = scaled(calm, 0.6, JANUARY + 4).slice(-24);
    expect(eventsOf(success(request({}, values, { model_name: "Ensemble" })))).toEqual([step(isoMonth(JANUARY + 4))]);
  });

  it("is not seen in a season, in rounding, in noise or long ago", () => {
    const summers = calm.map((value, t) => (t % 12 === 6 ? 3 * value : value));
    const rounded = employment(2, 144, 400).map((value) => 100 * Math.round(value / 100));
    const noisy = calm.map((value, t) => Math.round(value * (1 + 0.1 * Math.sin(t * t))));
    for (const values of [summers, winterClosed, rounded, noisy, scaled(calm, 0.7, JANUARY - 24)]) {
      expect(eventsOf(success(request({}, values)))).toEqual([]);
    }
  });
});

it("zeros are suspicious unless they come every year", () => {
  const isSuspicious = (values) => codes(success(request({}, values))).includes("suspicious_zero");
  expect(isSuspicious(winterClosed)).toBe(false);
  expect(isSuspicious([...calm.slice(0, 96), ...winterClosed.slice(96)])).toBe(false);
  expect(isSuspicious([...calm.slice(0, 120), ...winterClosed.slice(120)])).toBe(true);
  expect(isSuspicious(replaced(winterClosed, 126, 1, 0))).toBe(true);
});
