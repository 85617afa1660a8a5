import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { readDataset } from "../../src/datasets/read.ts";
import { type Case, type Draw, drawCases } from "./cases.ts";

export const DEFAULT_FILES = ["../shared/data/us-national.csv", "../shared/data/new-york.csv"];

export interface FileCase extends Case {
  readonly file: string;
}

/** Draws an equal share of the cases from each file, in any layout that a dataset upload may have. */
export function drawFromFiles(files: readonly string[], draw: Draw): FileCase[] {
  return files.flatMap((path) => {
    if (!existsSync(path)) throw new Error(`There is no file ${path}. Give the path of a dataset, as CSV or JSON.`);
    const { series } = readDataset(readFileSync(path));
    const cases = drawCases(series, { ...draw, count: Math.ceil(draw.count / files.length) });
    if (cases.length === 0) {
      throw new Error(`${path} gives no cases. A series needs 108 months in a row, and values that change.`);
    }
    return cases.map((testCase) => ({ ...testCase, file: basename(path) }));
  });
}
