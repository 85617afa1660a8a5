// Fits Ensemble's weights and then the bands, and rewrites their source files:
//
//   npx tsx bench/accuracy/fit.ts FILE... && npm run format
import { writeFileSync } from "node:fs";
import { Command } from "commander";
import { gatherEvidence } from "../../src/models/ensemble/evidence.ts";
import { fitMultiples, fitSpreadRule, measureErrors } from "./band-fit.ts";
import { type FitOptions, runOnFiles, withFitOptions } from "./command.ts";
import { drawFittingCases, toExample } from "./examples.ts";
import { fitWeightRules } from "./weight-fit.ts";

function writeConstant(path: string, name: string, type: string, typeFile: string, value: object): void {
  const lines = [
    "// Written by bench/accuracy/fit.ts.",
    "// biome-ignore-all lint/suspicious/noApproximativeNumericConstant: a fitted value may look like ln 2 by chance",
    `import type { ${type} } from "./${typeFile}";`,
    "",
    `export const ${name}: ${type} = ${JSON.stringify(value)};`,
  ];
  writeFileSync(new URL(`../../src/models/${path}`, import.meta.url), `${lines.join("\n")}\n`);
  console.log(`Wrote src/models/${path}`);
}

function fit(files: readonly string[], options: FitOptions): void {
  const cases = drawFittingCases(files, options);
  const rules = fitWeightRules(cases.map(toExample));
  // The bands have far fewer constants, and a quarter of the cases settles them.
  const errors = cases
    .filter((_, i) => i % 4 === 0)
    .map(({ history, future }) => measureErrors(gatherEvidence(history), future, rules));
  const spread = fitSpreadRule(errors);
  const multiples = fitMultiples(errors, spread);
  writeConstant("ensemble/rules.ts", "WEIGHT_RULES", "WeightRules", "weights.ts", rules);
  writeConstant("robust/calibration.ts", "CALIBRATION", "Calibration", "bands.ts", { spread, multiples });
}

runOnFiles(withFitOptions(new Command("bench/accuracy/fit.ts")), fit);
