import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { fitMultiples, fitSpreadRule } from "../../bench/accuracy/band-fit.ts";
import { drawCases, seededRandom } from "../../bench/accuracy/cases.ts";
import { ALL_MEMBERS } from "../../bench/accuracy/examples.ts";
import { predictorChoiceTable } from "../../bench/accuracy/predictor-choice.ts";
import { rankCorrelation, scaledError } from "../../bench/accuracy/scores.ts";
import { dealFolds, isClearOf, periodOf } from "../../bench/accuracy/split.ts";
import { fitWeightRules } from "../../bench/accuracy/weight-fit.ts";
import { chooseWeights } from "../../src/models/ensemble/weights.ts";
import { syntheticSeries } from "../models/synthetic.ts";

const series = syntheticSeries(4, 240, 12);
const dataset = new Map(
  series.map((values, i) => [`${i % 2 ? "North" : "South"}:${i}`, { firstMonth: 24_000, values }]),
);

test("a case splits its series at the base date, and takes predictors from the same area", () => {
  const cases = drawCases(dataset, { count: 50, seed: 1 });
  expect(cases).toHaveLength(50);
  for (const { outcome, baseDate, history, future } of cases) {
    const { values } = dataset.get(outcome);
    expect([...history.outcome]).toEqual(values.slice(history.firstMonth - 24_000, baseDate - 23_999));
    expect([...future]).toEqual(values.slice(baseDate - 23_999, baseDate - 23_999 + 120));
    for (const predictor of history.predictors) {
      expect(predictor.name.slice(0, 5)).toBe(outcome.slice(0, 5));
      expect(predictor.values).toHaveLength(history.outcome.length);
    }
  }
});

test("a case is clear of a period only if they share no scored month", () => {
  expect([2009 * 12 + 11, 2010 * 12, 2015 * 12 + 11].map(periodOf)).toEqual([2004, 2010, 2010]);
  // The period's cases are scored on February 2010 to December 2017.
  const baseDates = [2008 * 12, 2008 * 12 + 1, 2012 * 12, 2017 * 12 + 10, 2017 * 12 + 11];
  expect(baseDates.map((baseDate) => isClearOf(2010, baseDate))).toEqual([true, false, false, false, true]);
});

test("a fold takes whole areas, or whole sectors where there is one area", () => {
  expect([...dealFolds(["A:11", "A:21", "B:11", "C:11", "C:21"]).values()]).toEqual([0, 0, 1, 2, 2]);
  expect([...dealFolds(["BC:11", "BC:111", "BC:21", "BC:212"]).values()]).toEqual([0, 0, 1, 1]);
});

test("rank correlation allows for ties", () => {
  expect(rankCorrelation([1, 2, 3], [90, 5, 4])).toBe(-1);
  expect(rankCorrelation([1, 2, 3, 4], [1, 1, 2, 2])).toBeCloseTo(2 / Math.sqrt(5), 12);
  expect(rankCorrelation([1, 2, 3], [7, 7, 7])).toBe(0);
});

test("a score that does foretell the error would be found to", () => {
  const run = (_, { history, future }) => {
    const miss = 1000 + history.predictors.reduce((sum, { values }) => sum + values[0] / 100, 0);
    return { finalScore: -miss, forecast: future.map((value) => value + miss) };
  };
  expect(predictorChoiceTable(drawCases(dataset, { count: 5, seed: 1 }), run)).toMatch(/\| VAR \| 5 \| 1\.00 \| 0\./);
});

test("the weight fit finds which feature says which member is right", () => {
  const examples = [-1, 1].map((sign) => {
    const right = sign > 0 ? "line_12" : "flat";
    const paths = ALL_MEMBERS.flatMap(({ part, name }) => Array(24).fill(part === "trend" && name !== right ? 1 : 0));
    return { features: { sign }, paths: Float32Array.from(paths), actual: new Float32Array(24) };
  });
  const rules = fitWeightRules(examples);
  expect(chooseWeights({ sign: 1 }, rules).trend.line_12[1]).toBeGreaterThan(0.9);
  expect(chooseWeights({ sign: -1 }, rules).trend.flat[1]).toBeGreaterThan(0.9);
}, 120_000);

test("the error is in units of the mean yearly change", () => {
  const history = { outcome: Float64Array.from({ length: 36 }, (_, t) => t) };
  expect(scaledError({ history, future: Float64Array.of(0, 10, 10) }, [99, 4, 28], [2, 3])).toBe(1);
});

test("the band fit finds how errors grow, and their quantiles", () => {
  const random = seededRandom(3);
  const samples = Array.from({ length: 600 }, () => {
    const size = 0.5 + random();
    const errors = Float64Array.from({ length: 120 }, (_, h) => size * Math.sqrt((h + 1) / 12) * (2 * random() - 1));
    return { kind: "count", sources: { size }, errors };
  });
  const rule = fitSpreadRule(samples);
  expect(rule.size[1]).toBeCloseTo(1, 1);
  expect(fitMultiples(samples, rule).count.upper_80[2] * Math.sqrt(rule.size[0])).toBeCloseTo(0.8 * 1.05, 1);
});

function runBenchmark(...args) {
  return execFileSync(process.execPath, ["--import", "tsx", "bench/accuracy.ts", "--quick", ...args], {
    encoding: "utf8",
  });
}

test("the benchmark runs on data from npm by default", () => {
  const output = runBenchmark("--cases", "4");
  expect(output).toContain("| us-employment.csv | 2 |");
  expect(output).toContain("| unemployment-across-industries.json | 2 |");
  expect(output).toContain("Rank correlation");
}, 120_000);

test("the benchmark runs on a user's file", () => {
  const folder = mkdtempSync(join(tmpdir(), "accuracy-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const rows = series[0].map((_, t) => [`${2000 + Math.floor(t / 12)}-${(t % 12) + 1}-01`, ...series.map((s) => s[t])]);
  const file = join(folder, "mine.csv");
  writeFileSync(file, [["date", ...series.map((_, i) => `industry ${i}`)], ...rows].join("\n"));
  const output = runBenchmark(file, "--cases", "5");
  expect(output).toMatch(/\| All \| 5 (\| \d+\.\d\d \(\d+%\) ){6}\|/);
  expect(output).toMatch(/\| Failed (\| 0 )+\|/);
}, 120_000);
