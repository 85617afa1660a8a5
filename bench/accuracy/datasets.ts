import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { readDataset } from "../../src/datasets/read.ts";
import { type Case, type Draw, drawCases, LEAST_HISTORY, SCORED_MONTHS } from "./cases.ts";
import { dealFolds } from "./split.ts";

/** US payroll employment (CES) and unemployment by industry (a household survey), from the Bureau of Labor Statistics. */
export const DEFAULT_FILES = ["us-employment.csv", "unemployment-across-industries.json"].map((name) =>
  fileURLToPath(new URL(`../../node_modules/vega-datasets/data/${name}`, import.meta.url)),
);

export interface FileCase extends Case {
  readonly file: string;
  readonly fold: number;
}

/** Draws cases from files in any layout that a dataset upload may have: equally, or in proportion to `shares`. */
export function drawFromFiles(files: readonly string[], draw: Draw, shares = files.map(() => 1)): FileCase[] {
  if (shares.length !== files.length) throw new Error(`Give one share for each of the ${files.length} files.`);
  const total = shares.reduce((sum, share) => sum + share);
  return files.flatMap((path, i) => {
    if (!existsSync(path)) throw new Error(`There is no file ${path}. Give the path of a dataset.`);
    const { series } = readDataset(readFileSync(path));
    const cases = drawCases(series, { ...draw, count: Math.ceil((draw.count * shares[i]) / total) });
    if (cases.length === 0) {
      const months = LEAST_HISTORY + SCORED_MONTHS;
      throw new Error(`${path} gives no cases. A series needs ${months} months in a row above zero, which change.`);
    }
    const folds = dealFolds([...series.keys()]);
    return cases.map((testCase) => ({ ...testCase, file: basename(path), fold: folds.get(testCase.outcome) ?? 0 }));
  });
}
