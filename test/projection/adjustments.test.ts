import { describe, expect, test } from "vitest";
import {
  finishProjection,
  planProjection,
  project,
  runForecastTask,
  seriesToForecast,
  withAdjustments,
} from "../../src/projection/index.ts";
import { BASE, edited, expectCoherent, jobs, mean, named, range, rowsOf, total, year } from "./support.ts";

const hierarchy = rowsOf({ all: ["goods", "shops"], goods: ["mills", "mines"] });
const parts = { mills: jobs(3000), mines: jobs(1000, { season: 0.3 }), rest: jobs(2500), shops: jobs(6000) };

/** `rest` is not published, and is the remainder of `goods`. */
function datasetOf({ mills, mines, rest, shops }) {
  const goods = total(mills, mines, rest);
  return new Map(
    Object.entries({
      all: total(goods, shops),
      goods,
      mills: { ...mills, title: "Paper mills" },
      mines,
      shops,
      alone: jobs(800),
    }),
  );
}

const plan = planProjection(datasetOf(parts), { hierarchy });
const forecasts = seriesToForecast(plan).map((task) => runForecastTask(task));
const plain = finishProjection(plan, forecasts);

function adjusted(...adjustments) {
  const projection = finishProjection(withAdjustments(plan, adjustments), forecasts);
  expectCoherent(projection);
  return projection;
}

const gainOf = (projection, name) =>
  named(projection, name).forecast.map((value, h) => value - named(plain, name).forecast[h]);
const target = (series, value, month = "2024-12") => ({ series, type: "target", month, value });
const change = (series, value, month = "2016-01", until) => ({ series, type: "change", month, until, value });
const expectHeld = (projection, name, n, value) =>
  expect(Math.abs(year(projection, name, n) - value)).toBeLessThanOrEqual(1);

describe("a change", () => {
  test("is phased in, reaches every total above, and moves nothing else", () => {
    const projection = adjusted(change("paper MILLS", 400, "2015-03", "2015-06"));
    for (const name of ["mills", "goods", "all"]) {
      expect(gainOf(projection, name)).toEqual([0, 0, 100, 200, 300, ...range(115).map(() => 400)]);
      expect(named(projection, name).unadjusted).toEqual(named(plain, name).forecast);
    }
    for (const name of ["mines", "goods (other)", "shops", "alone"])
      expect(named(projection, name)).toMatchObject({ forecast: named(plain, name).forecast });
    expect(projection.adjustments[0].series).toBe("mills");
    expect(named(projection, "mills").intervals.upper_80[50]).toBe(named(plain, "mills").intervals.upper_80[50] + 400);
  });

  test("in a parent is shared among its parts by their size", () => {
    const projection = adjusted(change("goods", -650));
    expect(gainOf(projection, "mills")[60]).toBeCloseTo(-300, -1.3);
    expect(gainOf(projection, "mines")[60]).toBeCloseTo(-100, -1.3);
  });

  test("that closes a seasonal series stops at zero, and one beyond its size is refused", () => {
    const closed = adjusted(change("mines", -1200));
    expect(named(closed, "mines").forecast).toContain(0);
    expect(gainOf(closed, "all")).toEqual(gainOf(closed, "mines"));
    expect(closed.notes.join()).toContain("takes the series to zero");
    expect(() => adjusted(change("mines", -5000))).toThrow(/change of -5000 for "mines" in 2016-01 cannot hold/);
  });

  test("keeps its size under a total that a target holds, and the series beside it make room", () => {
    const [held, both] = [adjusted(target("all", 13_000)), adjusted(target("all", 13_000), change("mills", 500))];
    expectHeld(both, "all", 10, 13_000);
    expectHeld(both, "mills", 10, year(held, "mills", 10) + 500);
    expect(year(both, "shops", 10)).toBeLessThan(year(held, "shops", 10));
  });

  test("in a state's industry is shared by size with the areas that are not published", () => {
    const dataset = new Map();
    for (const [area, scale] of [
      ["S", 10],
      ["A", 1],
    ]) {
      const [mills, shops] = [parts.mills, parts.shops].map((series) => edited(series, (value) => value * scale));
      dataset.set(`${area}:all`, total(mills, shops)).set(`${area}:mills`, mills).set(`${area}:shops`, shops);
    }
    const table = [
      ...rowsOf({ "S:all": ["S:mills", "S:shops"], "A:all": ["A:mills", "A:shops"] }),
      ...["all", "mills", "shops"].map((code) => ({ series: `A:${code}`, parent: `S:${code}`, grouping: "area" })),
    ];
    const projection = project(dataset, { hierarchy: table, adjustments: [change("S:mills", 2000)] });
    expectCoherent(projection);
    const gains = ["A:mills", "A:all", "S:all (other)"]
      .map((name) => named(projection, name))
      .map((one) => one.forecast[60] - one.unadjusted[60]);
    expect(gains).toEqual([200, 200, 1800].map((gain) => expect.closeTo(gain, -1)));
  });

  test("that began before the base month adds only its rest", () => {
    expect(gainOf(adjusted(change("mills", 400, "2014-11", "2015-02")), "mills").slice(0, 3)).toEqual([100, 200, 200]);
  });
});

describe("a growth rate", () => {
  test("gives the tenth year its compound growth, without a jump", () => {
    const projection = adjusted({ series: "alone", type: "growth", value: -3 });
    expectHeld(projection, "alone", 10, mean(jobs(800).values.slice(-12)) * 0.97 ** 10);
    expect(Math.abs(gainOf(projection, "alone")[0])).toBeLessThanOrEqual(4);
  });

  test("in a family moves the series toward it, and its totals along", () => {
    const projection = adjusted({ series: "mills", type: "growth", value: 5 });
    expect(year(projection, "mills", 10)).toBeGreaterThan(1.2 * year(plain, "mills", 10));
    expect(year(projection, "all", 10)).toBeGreaterThan(year(plain, "all", 10));
  });
});

describe("a target", () => {
  test("bends the path smoothly and keeps its season", () => {
    const projection = adjusted(target("mines", 2000, "2021-12"));
    expectHeld(projection, "mines", 7, 2000);
    const ratios = named(projection, "mines").forecast.map((value, h) => value / named(plain, "mines").forecast[h]);
    expect(Math.max(...ratios.map((ratio, h) => Math.abs(ratio - (ratios[h - 1] ?? 1))))).toBeLessThan(0.025);
    expect(named(projection, "alone").forecast).toEqual(named(plain, "alone").forecast);
  });

  test("for every year gives a path without zigzags", () => {
    const projection = adjusted(...range(10).map((k) => target("alone", 850 + 50 * k, `${2015 + k}-12`)));
    for (const k of range(10)) expectHeld(projection, "alone", k + 1, 850 + 50 * k);
    const gain = gainOf(projection, "alone");
    expect(range(108).every((h) => gain[h + 12] > gain[h])).toBe(true);
  });

  test("in the first year counts the months of history", () => {
    const { forecast, history } = named(adjusted(target("shops", 6100, "2015-06")), "shops");
    expect(Math.abs(mean([...history.slice(-6), ...forecast.slice(0, 6)]) - 6100)).toBeLessThanOrEqual(1);
  });

  test.each([
    ["zero", [target("goods", 0)]],
    ["a remainder", [target("goods (other)", 4000)]],
    ["a whole family", [target("all", 15_000), target("goods", 9000), target("shops", 6000)]],
    ["a child that leaves its siblings nothing", [target("goods", 5000), target("mines", 5000)]],
    [
      "a family in different years",
      [target("all", 15_000, "2019-12"), target("goods", 5000, "2016-12"), target("shops", 9000)],
    ],
  ])("holds for %s", (_, targets) => {
    const projection = adjusted(...targets);
    for (const { series, month, value } of targets)
      expectHeld(projection, series, Number(month.slice(0, 4)) - 2014, value);
  });

  test("that clashes with others names them, and only them", () => {
    const attempt = () =>
      withAdjustments(plan, [target("all", 9000), target("mills", 5000), target("shops", 5000), target("alone", 5)]);
    expect(attempt).toThrow(/cannot all hold.*"all".*"mills".*"shops"/);
    expect(attempt).not.toThrow(/alone/);
    expect(() => adjusted(target("all", 9000), target("goods", 4000), target("shops", 4000))).toThrow(
      /cannot all hold/,
    );
    expect(() => adjusted(target("all", 9000), target("all", 9500))).toThrow(/9000.*9500/);
    expect(() =>
      adjusted(target("all", 0, "2020-12"), target("mills", 0, "2021-12"), target("mills", 900, "2021-06")),
    ).toThrow(/cannot all hold.*"all".*2021-06/);
  });
});

test.each([
  [change("mils", 5), /Did you mean "mills"/],
  [{ series: "mills", type: "change", month: "2016-01" }, /needs a value/],
  [{ series: "mills", type: "break" }, /needs a month/],
  [change("mills", 5, "2016-05", "2016-01"), /before it starts/],
  [change("mills", 5, "2014-01"), /runs from 2015-01 to 2024-12/],
  [target("mills", 5, "2025-01"), /runs from 2015-01 to 2024-12/],
  [target("mills", -5), /below zero/],
  [target("mills", 5, "2015-02"), /most of its 12 months are history/],
  [target("mills", 5, "2015-08"), /history among its 12 already exceed it/],
  [{ series: "mills", type: "growth", value: -100 }, /above -100/],
  [{ series: "mills", type: "outlier", month: "2000-01", until: "2014-12" }, /cover every month of "mills"/],
])("%j is refused", (adjustment, message) => {
  expect(() => adjusted(adjustment)).toThrow(message);
});

test("adjustments that the base date has passed can be skipped with a note", () => {
  const skipped = withAdjustments(plan, [change("mills", 5, "2014-01")], { skip_past_adjustments: true });
  expect(skipped).toMatchObject({ adjustments: [], adjustmentNotes: [expect.stringContaining("is skipped")] });
});

describe("an event", () => {
  const STEP = BASE - 11;
  const stepped = (series, by) => edited(series, (value, month) => value + (month >= STEP ? by : 0));
  const declared = [{ series: "mills", type: "break", month: "2014-01" }];

  /** The jump that is left at the break in what each series' model is given. */
  function stepsLeft(changed, adjustments) {
    const tasks = seriesToForecast(planProjection(datasetOf({ ...parts, ...changed }), { hierarchy, adjustments }));
    const fits = tasks.map((task) => runForecastTask(task));
    return {
      tasks,
      shifts: fits.filter(({ flags }) => flags.some(({ code }) => code === "level_shift")).map(({ name }) => name),
    };
  }

  test("is suggested by a flag, and declaring it clears the totals above too", () => {
    const closure = { mills: stepped(parts.mills, -1500) };
    const flagged = project(datasetOf({ ...parts, ...closure }), { hierarchy });
    expect(named(flagged, "mills").flags.find(({ code }) => code === "level_shift")).toMatchObject({
      suggestion: declared[0],
      jobs: expect.closeTo(1500, -2.5),
    });
    expect(stepsLeft(closure, []).shifts).toEqual(["all", "goods", "mills"]);
    expect(stepsLeft(closure, declared).shifts).toEqual([]);
  });

  test("that is a recode clears the remainder, and leaves the totals as they were", () => {
    const recode = { mills: stepped(parts.mills, -1500), rest: stepped(parts.rest, 1500) };
    expect(stepsLeft(recode, []).shifts).toEqual(["mills", "goods (other)"]);
    const { tasks, shifts } = stepsLeft(recode, declared);
    expect(shifts).toEqual([]);
    const { values } = datasetOf(parts).get("goods");
    const given = tasks.find(({ name }) => name === "goods").history.values;
    expect(Math.max(...given.map((value, t) => Math.abs(value / values[t] - 1)))).toBeLessThan(0.005);
  });

  test("on a parent reaches the children that show it", () => {
    expect(stepsLeft({ mills: stepped(parts.mills, -1500) }, [{ ...declared[0], series: "goods" }]).shifts).toEqual([]);
  });

  test("in the last months keeps a strike out of every total's forecast", () => {
    const struck = datasetOf({
      ...parts,
      mills: edited(parts.mills, (value, month) => (month > BASE - 3 ? 200 : value)),
    });
    const projection = project(struck, {
      hierarchy,
      adjustments: [{ series: "mills", type: "outlier", month: "2014-10", until: "2014-12" }],
    });
    for (const name of ["mills", "goods", "all"])
      expect(year(projection, name, 2) / year(plain, name, 2)).toBeCloseTo(1, 1.7);
  });

  test("refits only the series that it shows in, and the other adjustments refit none", () => {
    const closed = planProjection(datasetOf({ ...parts, mills: stepped(parts.mills, -1500) }), { hierarchy });
    const known = seriesToForecast(closed);
    const stale = (adjustments) =>
      seriesToForecast(withAdjustments(closed, adjustments), known).map(({ name }) => name);
    expect(stale(declared)).toEqual(["all", "goods", "mills"]);
    expect(stale([change("mills", 5), target("all", 9000), { series: "shops", type: "growth", value: 1 }])).toEqual([]);
    expect(withAdjustments(withAdjustments(closed, declared), [])).toEqual(closed);
  });
});

describe("what could mislead is refused or noted", () => {
  test("a target whose year is nearly over holds if it is in reach, and never makes the path jump", () => {
    const inReach = Math.round(mean([...parts.shops.values.slice(-10), ...named(plain, "shops").forecast.slice(0, 2)]));
    const target = (value) => ({ series: "shops", type: "target", month: "2015-02", value });
    expect(year(adjusted(target(inReach)), "shops", 10) / year(plain, "shops", 10)).toBeCloseTo(1, 2);
    expect(() => adjusted(target(inReach + 120))).toThrow(/most of its 12 months are history/);
    const skipping = withAdjustments(plan, [target(inReach + 120)], { skip_past_adjustments: true });
    expect([skipping.adjustments, skipping.adjustmentNotes]).toEqual([[], [expect.stringContaining("is skipped")]]);
  });

  test("the same change twice counts only with different notes", () => {
    const change = { series: "mills", type: "change", month: "2016-01", value: 100 };
    expect(() => adjusted(change, change)).toThrow(/given twice/);
    expect(year(adjusted(change, { ...change, note: "A second" }), "all", 3) - year(plain, "all", 3)).toBeCloseTo(200);
  });

  test("a growth rate that reconciliation moves is noted, and one that it leaves is not", () => {
    const notesOf = (series) => adjusted({ series, type: "growth", value: 5 }).notes.join();
    expect(notesOf("all")).toMatch(/growth of "all" from 5% to \d\.\d%/);
    expect(notesOf("alone")).not.toMatch(/growth of/);
  });

  test("the base year adds up when some of its months were filled, and published means stay", () => {
    const dataset = datasetOf(parts);
    dataset.set(
      "shops",
      edited({ ...parts.shops }, (value, month) => (month > BASE - 8 ? null : value)),
    );
    const projection = project(dataset, { hierarchy });
    const baseOf = (name) => named(projection, name).base_year_jobs;
    for (const { parent, children } of projection.families) {
      expect(children.map(baseOf).reduce((a, b) => a + b)).toBe(baseOf(parent));
    }
    expect(Math.abs(baseOf("all") - mean(dataset.get("all").values.slice(-12)))).toBeLessThan(1);
  });

  test("a computed total says that it lacks a child that is left out", () => {
    const dataset = new Map(Object.entries({ old: jobs(3000), young: jobs(3000, { months: 10 }) }));
    const { notes } = project(dataset, { hierarchy: rowsOf({ both: ["old", "young"] }) });
    expect(notes[0]).toContain('"both" lacks "young"');
  });
});
