import { describe, expect, test } from "vitest";
import {
  finishProjection,
  planProjection,
  project,
  runForecastTask,
  seriesToForecast,
} from "../../src/projection/index.ts";
import { projectionSchema } from "../../src/projection/output.ts";
import { BASE, edited, expectCoherent, jobs, mean, named, range, rowsOf, total } from "./support.ts";

const [a, b, c] = [jobs(5000), jobs(2000), jobs(300)];
const datasetOf = (series) => new Map(Object.entries(series));
const namesOf = ({ series }) => series.map(({ name }) => name);
const codesOf = (projection, name) => named(projection, name).flags.map(({ code }) => code);
const reasonsOf = ({ left_out, leftOut = left_out }) =>
  Object.fromEntries(leftOut.map(({ name, reason }) => [name, reason]));

describe("which series", () => {
  const dataset = datasetOf({
    a,
    b,
    ahead: jobs(700, { end: BASE + 3 }),
    early: jobs(400, { end: BASE - 12 }),
    gone: jobs(400, { end: BASE - 13 }),
    young: jobs(100, { months: 24 }),
    younger: jobs(100, { months: 23 }),
    holed: edited(c, (value, month) => (month > BASE - 15 && month < BASE - 5 ? null : value)),
    empty: jobs(0),
    negative: edited(c, (value) => -value),
    huge: edited(c, () => 1e300),
  });
  const projection = project(dataset);

  test("projects what it can from the last month that most have, and gives a reason for the rest", () => {
    expect(projection.base_month).toBe("2014-12");
    expect(namesOf(projection)).toEqual(["a", "b", "ahead", "early", "young", "holed", "empty", "negative"]);
    expect(reasonsOf(projection)).toEqual({
      gone: expect.stringContaining("stops in Nov 2013"),
      younger: expect.stringContaining("only 23 months"),
      huge: expect.stringContaining("too large"),
    });
    expectCoherent(projection);
    expect(projectionSchema.parse(projection)).toEqual(projection);
    expect(new Set(named(projection, "empty").forecast)).toEqual(new Set([0]));
  });

  test("forecasts a series that stops early from its own last month", () => {
    const alone = project(datasetOf({ early: dataset.get("early") }));
    expect(named(projection, "early").unreconciled.slice(0, 108)).toEqual(named(alone, "early").unreconciled.slice(12));
    expect(codesOf(projection, "early")).toContain("stops_early");
  });

  test("flags short and gapped histories", () => {
    expect(codesOf(projection, "young")).toContain("short_history");
    expect(codesOf(projection, "holed")).toContain("gapped_history");
    expect(named(projection, "a")).toMatchObject({ flags: [], review_rank: null });
  });

  test("falls back to Ensemble, with a flag, where another model has too few months or fails", () => {
    const data = datasetOf({ a, young: dataset.get("young") });
    const average = project(data, { model: "average" });
    expect(average.series.map(({ model }) => model)).toEqual(["Average", "Ensemble"]);
    expect(codesOf(average, "young")).toContain("fallback_model");

    const fit = () => {
      throw new Error("out of order");
    };
    const models = [{ name: "Broken", usesPredictors: false, cost: "light", monthsNeeded: () => 12, fit }];
    const [first] = project(data, { model: "Broken", models }).series;
    expect(first.forecast).toEqual(named(projection, "a").forecast);
    expect(first.flags[0].message).toContain("out of order");
    expect(() => project(data, { model: "nope" })).toThrow(/no model "nope"/);
  });

  test("selects and excludes by name, title and pattern", () => {
    const data = datasetOf({ "X:1": a, "X:2": { ...b, title: "Mills" }, "Y:1": c });
    expect(namesOf(planProjection(data, { select: ["x:*"], exclude: ["mills"] }))).toEqual(["X:1"]);
    expect(Object.keys(reasonsOf(planProjection(data, { exclude: ["*:1"] })))).toEqual(["X:1", "Y:1"]);
    expect(() => planProjection(data, { select: ["Mils"] })).toThrow(/Did you mean "X:2"/);
    expect(() => planProjection(data, { exclude: ["*"] })).toThrow(/No series can be projected/);
  });

  test("leaves out hours unless they are asked for", () => {
    const data = datasetOf({ SMU50000000500000001: a, SMU50000000500000002: jobs(35) });
    expect(namesOf(planProjection(data))).toEqual(["SMU50000000500000001"]);
    expect(namesOf(planProjection(data, { select: ["*02"] }))).toEqual(["SMU50000000500000002"]);
  });

  test("keeps tenths of thousands", () => {
    const tenths = Object.entries({ all: total(a, b, c), a, b, c }).map(([name, series]) => [
      name,
      edited(series, (value) => value / 10),
    ]);
    const thousands = project(new Map(tenths), { hierarchy: rowsOf({ all: ["a", "b", "c"] }) });
    expect(thousands).toMatchObject({ decimals: 1, families: [{ children: ["a", "b", "c"] }] });
    expect(named(thousands, "c").forecast.some((value) => !Number.isInteger(value))).toBe(true);
    expectCoherent(thousands);
  });

  test("refuses more series than the limit, and options that it does not know", () => {
    const many = new Map(range(20_001).map((k) => [`s${k}`, c]));
    expect(() => planProjection(many)).toThrow(/at most 20,000 series/);
    expect(() => planProjection(dataset, { baseDate: "2014-01" })).toThrow(/baseDate/);
  });
});

describe("a given hierarchy", () => {
  const all = total(a, b, c);
  const planOf = (series, families) => planProjection(datasetOf(series), { hierarchy: rowsOf(families) });

  test("adds what the published children lack as (other)", () => {
    const plan = planOf({ all, a, b }, { all: ["a", "b"] });
    expect(plan.families).toEqual([{ parent: "all", children: ["a", "b", "all (other)"] }]);
    expect(named(plan, "all (other)")).toMatchObject({ source: "other", level: 1, history: c });
  });

  test("takes a difference within rounding for none", () => {
    const coarse = (series) => edited(series, (value) => 100 * Math.round(value / 100));
    const plan = planOf({ all: coarse(all), a: coarse(a), b: coarse(b), c: coarse(c) }, { all: ["a", "b", "c"] });
    expect(plan.families[0].children).toEqual(["a", "b", "c"]);
  });

  test("sums a parent that is not in the data, and lists a child that is not", () => {
    const plan = planOf({ alpha: a, b, c }, { top: ["ab", "c"], ab: ["alpha", "b", "alpah"] });
    expect(plan.series.map(({ name, level }) => `${level} ${name}`)).toEqual([
      "0 top",
      "1 ab",
      "2 alpha",
      "2 b",
      "1 c",
    ]);
    expect(named(plan, "top")).toMatchObject({ source: "sum", history: all });
    expect(reasonsOf(plan).alpah).toContain('nearest name is "alpha"');
  });

  test("lets the children of a series that is left out take its place", () => {
    const plan = planOf({ all, ab: jobs(1, { months: 3 }), a, b, c }, { all: ["ab", "c"], ab: ["a", "b"] });
    expect(plan.families).toEqual([{ parent: "all", children: ["a", "b", "c"] }]);
  });

  test("names apart the remainders of a parent's two families", () => {
    const hierarchy = [
      { series: "a", parent: "all", grouping: "trade" },
      { series: "b", parent: "all", grouping: "county" },
    ];
    const projection = project(datasetOf({ all, a, b }), { hierarchy });
    expect(projection.families.map(({ children }) => children[1])).toEqual(["all (other)", "all (other county)"]);
    expectCoherent(projection);
  });

  test("projects a sum and a remainder whose members share only a year", () => {
    const series = {
      all,
      a: { ...a, values: a.values.slice(0, -12) },
      b: { firstMonth: BASE - 23, values: b.values.slice(-24) },
    };
    const projection = project(datasetOf(series), { hierarchy: rowsOf({ all: ["ab"], ab: ["a", "b"] }) });
    expectCoherent(projection);
    expect(named(projection, "all (other)").two_year_jobs / mean(c.values.slice(-12))).toBeCloseTo(1, 0);
  });

  test.each([
    [{ a: ["all"] }, /children of "a" exceed it by more than rounding/],
    [{ all: ["a"], a: ["b"], b: ["all"] }, /cycle.*"all", "a", "b", "all"/],
    [{ a: ["a"] }, /cycle/],
    [{ top: ["ab", "a"], ab: ["a", "b"] }, /would count "a" twice/],
    [{ x: ["y"] }, /none of the hierarchy's series/],
    [Object.fromEntries(range(40).map((k) => [`p${k}`, [k === 0 ? "a" : `p${k - 1}`]])), /at most 32 levels/],
  ])("refuses %j", (families, message) => {
    expect(() => planOf({ all, a, b }, families)).toThrow(message);
  });

  test("lets a child exceed its parent in a month that is declared an outlier", () => {
    const dataset = datasetOf({ all, a, b, c: edited(c, (value, month) => (month === BASE - 4 ? 10 * value : value)) });
    const hierarchy = rowsOf({ all: ["a", "b", "c"] });
    expect(() => planProjection(dataset, { hierarchy })).toThrow(/such as 2014-08 an outlier/);
    const adjustments = [{ series: "c", type: "outlier", month: "2014-08" }];
    expect(planProjection(dataset, { hierarchy, adjustments }).families[0].children).toEqual(["a", "b", "c"]);
  });
});

describe("the output", () => {
  const dataset = datasetOf({ all: total(a, b, c), a, b });
  const hierarchy = rowsOf({ all: ["a", "b"] });
  const projection = project(dataset, { hierarchy });

  test("is the same when each step's result goes through JSON", () => {
    const copy = (value) => JSON.parse(JSON.stringify(value));
    const plan = copy(planProjection(dataset, { hierarchy }));
    const forecasts = copy(seriesToForecast(plan)).map((task) => copy(runForecastTask(task)));
    expect(finishProjection(plan, forecasts.toReversed())).toEqual(projection);
    expect(() => finishProjection(plan, forecasts.slice(1))).toThrow(/"all" is missing/);
  });

  test("has base-year jobs that add up, and no errors without actuals", () => {
    const [top, ...parts] = projection.series.map(({ base_year_jobs }) => base_year_jobs);
    expect(top).toBe(parts[0] + parts[1] + parts[2]);
    expect(Math.abs(parts[0] - mean(a.values.slice(-12)))).toBeLessThan(1);
    expect(projection.errors).toEqual([]);
  });

  test("sets a past base date's error beside that of repeating the last year, and never sees the actuals", () => {
    const past = project(dataset, { hierarchy, base_date: "2012-12" });
    const { values } = dataset.get("all");
    const { forecast, actuals } = named(past, "all");
    expect(actuals).toEqual([...values.slice(-24), ...range(96).map(() => null)]);
    const errorOf = (guess) =>
      (100 * mean(range(24).map((h) => Math.abs(actuals[h] - guess(h))))) / mean(values.slice(-24));
    expect(past.errors.find(({ level, months }) => level === 0 && months === 24)).toMatchObject({
      series: 1,
      forecast: expect.closeTo(
        errorOf((h) => forecast[h]),
        2,
      ),
      last_year: expect.closeTo(
        errorOf((h) => values.at((h % 12) - 36)),
        2,
      ),
    });
    const cut = new Map(
      [...dataset].map(([name, series]) => [name, { ...series, values: series.values.slice(0, -24) }]),
    );
    expect(named(project(cut, { hierarchy }), "all").forecast).toEqual(forecast);
  });

  test("lists revisions, largest first, and flags the large ones", () => {
    const adjustments = [
      { series: "a", type: "change", month: "2016-01", value: 10 },
      { series: "b", type: "change", month: "2016-01", value: 500 },
    ];
    const revised = project(dataset, { hierarchy, adjustments, previous: projection });
    expect(revised.revisions.series.map(({ name }) => name)).toEqual(["all", "b", "a"]);
    expect(revised.revisions.series[1]).toMatchObject({ change: 500, month: "2024-12" });
    expect(codesOf(revised, "b")).toContain("large_revision");
    expect(codesOf(revised, "a")).not.toContain("large_revision");
  });

  test("compares the same months when the base date has moved", () => {
    const previous = project(dataset, { hierarchy, base_date: "2012-06" });
    const revision = project(dataset, { hierarchy, previous }).revisions.series.find(({ name }) => name === "all");
    expect(revision.month).toBe("2022-06");
    expect(Math.abs(revision.current - mean(named(projection, "all").forecast.slice(78, 90)))).toBeLessThanOrEqual(0.5);
  });
});
