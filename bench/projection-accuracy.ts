// The error by level before and after reconciliation, from several past base dates:
// npx tsx bench/projection-accuracy.ts FILE [--hierarchy FILE] [--base-dates 2007-06,2011-06]
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { groupBy } from "../src/datasets/collections.ts";
import { readDataset } from "../src/datasets/read.ts";
import { readHierarchyFile } from "../src/projection/files.ts";
import { mean } from "../src/projection/history.ts";
import { project } from "../src/projection/index.ts";
import type { LevelError } from "../src/projection/output.ts";

const HORIZONS = [24, 120];
const MEASURES = ["unreconciled", "forecast", "last_year"] as const;

/** The mean over the base dates that have actuals for the whole horizon. */
function cellsFor(errors: readonly LevelError[], months: number): string[] {
  const own = errors.filter((error) => error.months === months);
  return MEASURES.map((measure) => (own.length === 0 ? "" : mean(own.map((error) => error[measure] ?? 0)).toFixed(2)));
}

new Command("projection-accuracy")
  .argument("<file>", "a dataset")
  .option("--hierarchy <file>", "its families (default: found from the names and the history)")
  .option("--base-dates <months>", "separated by commas", "2005-06,2007-06,2009-06,2011-06,2013-03,2014-12")
  .option("--model <name>", "the model", "Ensemble")
  .action((file: string, flags: { hierarchy?: string; baseDates: string; model: string }) => {
    const { series } = readDataset(readFileSync(file));
    const hierarchy = flags.hierarchy === undefined ? undefined : readHierarchyFile(readFileSync(flags.hierarchy));
    const errors = flags.baseDates
      .split(",")
      .flatMap((base_date) => project(series, { hierarchy, base_date, model: flags.model }).errors);
    const headings = HORIZONS.flatMap((months) => [`${months} months: before`, "after", "last year"]);
    console.log(`| Level | Series | ${headings.join(" | ")} |\n|---|${"--:|".repeat(headings.length + 1)}`);
    const levels = [...groupBy(errors, ({ level }) => level)].sort(
      ([a], [b]) => (a ?? Number.MAX_VALUE) - (b ?? Number.MAX_VALUE),
    );
    for (const [level, own] of levels) {
      const count = Math.round(mean(own.map((error) => error.series)));
      console.log(`| ${[level ?? "All", count, ...HORIZONS.flatMap((months) => cellsFor(own, months))].join(" | ")} |`);
    }
  })
  .parse();
