// Fits the constants of Ensemble and of the bands to the development cases, and rewrites their source files:
//
//   npx tsx bench/accuracy/fit.ts weights [FILE...]
//   npx tsx bench/accuracy/fit.ts bands [FILE...]      after the weights, since it measures their errors
//   npm run format
import { writeFileSync } from "node:fs";
import { Argument, Command } from "commander";
import { bvarModel } from "../../src/models/bvar/index.ts";
import { ensembleModel } from "../../src/models/ensemble/index.ts";
import { fitMultiples, fitSpreadRule, measureErrors } from "./band-fit.ts";
import { DEFAULT_FILES, drawFromFiles } from "./datasets.ts";
import { isDevelopmentSeries } from "./split.ts";
import { drawExamples, fitWeightRules } from "./weight-fit.ts";

/** Ensemble's errors are measured in the years that its weights were fitted to. In other years they are larger. */
const UNSEEN_ALLOWANCE = 1.05;

function writeSource(path: string, step: string, lines: readonly string[]): void {
  const source = [`// Written by \`bench/accuracy/fit.ts ${step}\`.`, ...lines, ""].join("\n");
  writeFileSync(new URL(`../../src/models/${path}`, import.meta.url), source);
  console.log(`Wrote src/models/${path}`);
}

function fitWeights(files: readonly string[]): void {
  const examples = drawExamples(files);
  writeSource("ensemble/rules.ts", "weights", [
    'import type { WeightRules } from "./weights.ts";',
    "",
    `export const WEIGHT_RULES: WeightRules = ${JSON.stringify(fitWeightRules(examples))};`,
  ]);
}

function fitBands(files: readonly string[]): void {
  const cases = drawFromFiles(files, { count: 16_000, seed: 2, accepts: isDevelopmentSeries });
  const [ensemble, bvar] = [ensembleModel, bvarModel].map((model) => cases.map((each) => measureErrors(model, each)));
  const rule = fitSpreadRule(ensemble);
  const multiples = { Ensemble: fitMultiples(ensemble, rule, UNSEEN_ALLOWANCE), BVAR: fitMultiples(bvar, rule) };
  writeSource("robust/calibration.ts", "bands", [
    'import type { SpreadRule } from "./spread.ts";',
    "",
    `export const SPREAD_RULE: SpreadRule = ${JSON.stringify(rule)};`,
    "",
    "/** How many spreads each band lies from the forecast, at each of `BAND_KNOTS`. */",
    `export const BAND_MULTIPLES = ${JSON.stringify(multiples)};`,
  ]);
}

const command = new Command("bench/accuracy/fit.ts")
  .addArgument(new Argument("<step>", "what to fit").choices(["weights", "bands"]))
  .argument("[files...]", "datasets, in any layout that an upload may have", DEFAULT_FILES)
  .parse();
const [step, files] = command.processedArgs as [string, string[]];
try {
  (step === "weights" ? fitWeights : fitBands)(files);
} catch (error) {
  command.error((error as Error).message);
}
