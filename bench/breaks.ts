// How often the level_shift and unusual_month warnings fire on real series, and how many planted events they find.
// Usage: tsx bench/breaks.ts FILE... Each file is a dataset, and gets one row.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { readDataset } from "../src/datasets/read.ts";
import { isoMonth, monthCounter } from "../src/input/months.ts";
import { quantile } from "../src/numerics/order-statistics.ts";
import { type CleanSeries, closeGaps } from "../src/pipeline/align/gaps.ts";
import { readDatasetSeries } from "../src/pipeline/decode/sources.ts";
import { measureStep } from "../src/pipeline/events/step.ts";
import { warnOfJumps } from "../src/pipeline/events/warnings.ts";
import type { Warning } from "../src/pipeline/result.ts";

const SHORTEST_HISTORY = 84;
/** Shares no factor with 12, so that base dates fall in every calendar month. */
const BASE_DATE_STEP = 7;
const PANDEMIC = { from: monthCounter(2020, 4), to: monthCounter(2021, 3), forgotten: monthCounter(2023, 4) };
const PLANTED = [
  { label: "step -30%", type: "break", factor: 0.7 },
  { label: "step +40%", type: "break", factor: 1.4 },
  { label: "step -10%", type: "break", factor: 0.9 },
  { label: "month -45%", type: "outlier", factor: 0.55 },
  { label: "month x10", type: "outlier", factor: 10 },
] as const;

function warningsOf(series: CleanSeries, role: "Outcome" | "Predictor" = "Outcome"): Warning[] {
  const warnings: Warning[] = [];
  warnOfJumps(series, role, [], warnings);
  return warnings;
}

function* histories(file: string): Generator<CleanSeries> {
  let offset = 0;
  for (const [name, series] of readDataset(readFileSync(file)).series) {
    const start = SHORTEST_HISTORY + (offset++ % BASE_DATE_STEP);
    for (let months = start; months <= series.values.length; months += BASE_DATE_STEP) {
      if (!series.values[months - 1]) continue;
      const history = closeGaps(readDatasetSeries(name, series, series.firstMonth + months - 1));
      if (history.values.length >= SHORTEST_HISTORY) yield history;
    }
  }
}

/** Whether an event planted `age` months before the end is reported with its own type and month. */
function isFound(history: CleanSeries, { type, factor }: (typeof PLANTED)[number], age: number): boolean {
  const at = history.values.length - 1 - age;
  const values = history.values.map((value, t) => (t === at || (type === "break" && t > at) ? value * factor : value));
  const month = isoMonth(history.lastMonth - age);
  return warningsOf({ ...history, values }).some(({ event }) => event?.type === type && event.month === month);
}

function measure(file: string): Record<string, string | number> {
  const tallies = new Map<string, boolean[]>();
  const tally = (label: string, isTrue: boolean): void => {
    if (!tallies.get(label)?.push(isTrue)) tallies.set(label, [isTrue]);
  };
  const stepErrors: number[] = [];
  for (const history of histories(file)) {
    const { lastMonth, values } = history;
    const warnings = warningsOf(history);
    if (lastMonth >= PANDEMIC.from - 1 && lastMonth < PANDEMIC.forgotten) {
      if (lastMonth >= PANDEMIC.from && lastMonth <= PANDEMIC.to) tally("warned in 2020", warnings.length > 0);
      continue;
    }
    tally("warned", warnings.length > 0);
    tally("as predictor", warningsOf(history, "Predictor").length > 0);
    const age = 1 + (stepErrors.length % 18);
    for (const planted of PLANTED) tally(planted.label, isFound(history, planted, age));
    // No break is planted here, so a factor other than 1 is the error that a declared break's size would have.
    const step = measureStep(values, values.length - 1 - age, values.length);
    stepErrors.push(step && "factor" in step ? Math.abs(step.factor - 1) : 1);
  }
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const shares = [...tallies].map(([label, flags]) => [label, percent(flags.filter(Boolean).length / flags.length)]);
  return {
    histories: stepErrors.length,
    ...Object.fromEntries(shares),
    "step error": percent(quantile(stepErrors, 0.5)),
  };
}

console.table(Object.fromEntries(process.argv.slice(2).map((file) => [basename(file), measure(file)])));
