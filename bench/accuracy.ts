// Measures every model's error and coverage on rolling-origin cases from any datasets:
//
//   npm run bench:accuracy -- --help
import { Command, InvalidArgumentError } from "commander";
import { models } from "../src/models/registry.ts";
import { DEFAULT_FILES, drawFromFiles, type FileCase } from "./accuracy/datasets.ts";
import { type Answer, createRunner, type Runner } from "./accuracy/run.ts";
import { isSetAsideSeries } from "./accuracy/split.ts";
import { coverageTable, errorTable, faultTable, TOP_SCORED, type Trial } from "./accuracy/tables.ts";

interface Options {
  cases: number;
  seed: number;
  setAside?: boolean;
  quick?: boolean;
  cache?: string;
}

/** The classic models that analysts rank by `final_score`. */
const RANKED = ["VAR", "Auto-ARIMA", "ETS", "MARS"];

function runTrial(testCase: FileCase, names: readonly string[], run: Runner): Trial {
  const answers = Object.fromEntries(names.map((name) => [name, run(name, testCase)]));
  const score = (answer: Answer | undefined): number => answer?.finalScore ?? Number.NEGATIVE_INFINITY;
  const ranked = RANKED.map((name) => answers[name]).filter((answer) => answer !== undefined);
  const top = ranked.reduce((best, answer) => (score(answer) > score(best) ? answer : best), ranked[0]);
  return { ...testCase, answers: { ...answers, [TOP_SCORED]: top } };
}

function report(files: readonly string[], { cases: count, seed, setAside, quick, cache }: Options): void {
  const names = models.map(({ name }) => name).filter((name) => !quick || name !== "Auto-ARIMA");
  const cases = drawFromFiles(files, { count, seed, accepts: setAside ? isSetAsideSeries : () => true });
  const run = createRunner(cache);
  const trials = cases.map((testCase, i) => {
    if (process.stderr.isTTY) process.stderr.write(`Case ${i + 1} of ${cases.length}\r`);
    return runTrial(testCase, names, run);
  });
  console.log(`${trials.length} cases from ${new Set(cases.map(({ outcome }) => outcome)).size} series\n`);
  console.log(`Error ratio (below 1 is better), and the share of cases won\n\n${errorTable(trials)}\n`);
  console.log(`Months inside the 80% band, and the 95% band\n\n${coverageTable(trials, names)}\n`);
  console.log(`Faults in 120 months\n\n${faultTable(trials, names)}`);
}

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const command = new Command("bench/accuracy.ts")
  .argument("[files...]", "datasets, in any layout that an upload may have", DEFAULT_FILES)
  .option("--cases <count>", "cases to draw, shared equally among the files", positiveInteger, 400)
  .option("--seed <number>", "seed of the draw", positiveInteger, 1)
  .option("--set-aside", "only the quarter of the series that no constant was fitted on")
  .option("--quick", "leave out Auto-ARIMA, which takes most of the time")
  .option("--cache <file>", "keep the results of ETS and Auto-ARIMA; delete it when they change")
  .parse();
try {
  report(command.processedArgs[0], command.opts());
} catch (error) {
  command.error((error as Error).message);
}
