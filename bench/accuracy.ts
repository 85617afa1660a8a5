// Measures every model's error and coverage, and what `final_score` can tell, on rolling-origin cases:
//
//   npm run bench:accuracy -- --help
import { Command } from "commander";
import { models } from "../src/models/registry.ts";
import { positiveInteger, runOnFiles } from "./accuracy/command.ts";
import { DEFAULT_FILES, drawFromFiles, type FileCase } from "./accuracy/datasets.ts";
import { predictorChoiceTable } from "./accuracy/predictor-choice.ts";
import { type Answer, createRunner, type Runner } from "./accuracy/run.ts";
import { coverageTable, errorTable, faultTable, TOP_SCORED, type Trial } from "./accuracy/tables.ts";

interface Options {
  cases: number;
  seed: number;
  quick?: boolean;
  cache?: string;
}

function runTrial(testCase: FileCase, names: readonly string[], run: Runner): Trial {
  const answers = Object.fromEntries(names.map((name) => [name, run(name, testCase)]));
  const score = (answer: Answer | undefined): number => answer?.finalScore ?? Number.NEGATIVE_INFINITY;
  const top = Object.values(answers).reduce((best, answer) => (score(answer) > score(best) ? answer : best));
  return { ...testCase, answers: { ...answers, [TOP_SCORED]: top } };
}

function report(files: readonly string[], { cases: count, seed, quick, cache }: Options): void {
  const names = models.map(({ name }) => name).filter((name) => !quick || name !== "Auto-ARIMA");
  const cases = drawFromFiles(files.length > 0 ? files : DEFAULT_FILES, { count, seed });
  const run = createRunner(cache);
  const trials = cases.map((testCase, i) => {
    if (process.stderr.isTTY) process.stderr.write(`Case ${i + 1} of ${cases.length}\r`);
    return runTrial(testCase, names, run);
  });
  console.log(`${trials.length} cases from ${new Set(cases.map(({ outcome }) => outcome)).size} series\n`);
  console.log(`Each model's error over Ensemble's, and the share of cases it won\n\n${errorTable(trials, names)}\n`);
  console.log(`Months inside the 80% band, and the 95% band\n\n${coverageTable(trials, names)}\n`);
  console.log(`Faults in 120 months\n\n${faultTable(trials, names)}\n`);
  console.log(`Choosing predictors by final_score\n\n${predictorChoiceTable(cases, run)}`);
}

const command = new Command("bench/accuracy.ts")
  .argument("[files...]", "datasets, in any layout that an upload may have; by default two from vega-datasets")
  .option("--cases <count>", "cases to draw, shared equally among the files", positiveInteger, 400)
  .option("--seed <number>", "seed of the draw", positiveInteger, 1)
  .option("--quick", "leave out Auto-ARIMA, which takes most of the time")
  .option("--cache <file>", "keep the results of ETS and Auto-ARIMA; delete it when they change");
runOnFiles(command, report);
