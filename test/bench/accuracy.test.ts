import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fitMultiples, fitSpreadRule } from "../../bench/accuracy/band-fit.ts";
import { drawCases, seededRandom } from "../../bench/accuracy/cases.ts";
import { scaledError } from "../../bench/accuracy/scores.ts";
import { isClearOf, isDevelopmentSeries, isSetAsideSeries, periodOf } from "../../bench/accuracy/split.ts";
import { syntheticSeries } from "../models/synthetic.ts";

const series = syntheticSeries(4, 240, 12);
const dataset = new Map(
  series.map((values, i) => [`${i % 2 ? "North" : "South"}:${i}`, { firstMonth: 24_000, values }]),
);

test("a case splits its series at the base date, and takes predictors from the same area", () => {
  const cases = drawCases(dataset, { count: 50, seed: 1, accepts: isDevelopmentSeries });
  expect(cases).toHaveLength(50);
  for (const { outcome, baseDate, history, future } of cases) {
    const { values } = dataset.get(outcome);
    expect([...history.outcome]).toEqual(values.slice(history.firstMonth - 24_000, baseDate - 23_999));
    expect([...future]).toEqual(values.slice(baseDate - 23_999, baseDate - 23_999 + 120));
    expect(isSetAsideSeries(outcome)).toBe(false);
    for (const predictor of history.predictors) {
      expect(predictor.name.slice(0, 5)).toBe(outcome.slice(0, 5));
      expect(predictor.values).toHaveLength(history.outcome.length);
    }
  }
});

test("a case is clear of a period only if they share no scored month", () => {
  expect([2007 * 12 + 11, 2008 * 12, 2011 * 12 + 11].map(periodOf)).toEqual([2004, 2008, 2008]);
  // The period's cases are scored on February 2008 to December 2013.
  const baseDates = [2006 * 12, 2006 * 12 + 1, 2010 * 12, 2013 * 12 + 10, 2013 * 12 + 11];
  expect(baseDates.map((baseDate) => isClearOf(2008, baseDate))).toEqual([true, false, false, false, true]);
});

test("the error is in units of the mean yearly change", () => {
  const history = { outcome: Float64Array.from({ length: 36 }, (_, t) => t) };
  expect(scaledError({ history, future: Float64Array.of(0, 10, 10) }, [99, 4, 28], [2, 3])).toBe(1);
});

test("the band fit finds how errors grow, and their quantiles", () => {
  const random = seededRandom(3);
  const samples = Array.from({ length: 600 }, () => {
    const size = 0.5 + random();
    const errors = Float64Array.from({ length: 120 }, (_, h) => size * Math.sqrt((h + 1) / 12) * (2 * random() - 1));
    return { sources: { size }, errors };
  });
  const rule = fitSpreadRule(samples);
  expect(rule.size[1]).toBeCloseTo(1, 1);
  expect(fitMultiples(samples, rule).upper_80[2] * Math.sqrt(rule.size[0])).toBeCloseTo(0.8, 1);
});

test("the benchmark runs on a user's file", () => {
  const folder = mkdtempSync(join(tmpdir(), "accuracy-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const rows = series[0].map((_, t) => [`${2000 + Math.floor(t / 12)}-${(t % 12) + 1}-01`, ...series.map((s) => s[t])]);
  const file = join(folder, "mine.csv");
  writeFileSync(file, [["date", ...series.map((_, i) => `industry ${i}`)], ...rows].join("\n"));
  const args = ["--import", "tsx", "bench/accuracy.ts", file, "--cases", "5", "--quick"];
  const output = execFileSync(process.execPath, args, { encoding: "utf8" });
  expect(output).toMatch(/\| All \| 5 (\| \d+\.\d\d \(\d+%\) ){5}\|/);
  expect(output).toMatch(/\| Failed (\| 0 )+\|/);
}, 60_000);
