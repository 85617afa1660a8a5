import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { Argument, Command } from "commander";
import { loadCases } from "./models/requests.ts";
import { benchModels } from "./models.ts";
import { benchScaling, benchThroughput, benchVolume } from "./service/queue.ts";
import { benchSearch } from "./service/search.ts";

const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

interface Options {
  models?: string[];
  requests?: number;
  jobs: number;
  reference: string;
  cases?: string;
}

const casesOf = (options: Options) => loadCases(options.cases, fromRoot("../shared/cases/forecasts.jsonl")).cases;

const PARTS: Record<string, (options: Options) => Promise<unknown>> = {
  models: benchModels,
  throughput: (options) => benchThroughput(casesOf(options), 2 * options.jobs),
  scaling: (options) => benchScaling(casesOf(options)),
  volume: (options) => benchVolume(casesOf(options), options.jobs),
  search: (options) => benchSearch(options.reference),
};

await new Command("npm run bench --")
  .addArgument(new Argument("[parts...]", "what to time (default: all)").choices(Object.keys(PARTS)))
  .option("--models <names>", "models to time, separated by commas", (names) => names.split(","))
  .option("--requests <count>", "requests for each model", Number)
  .option("--jobs <count>", "jobs in the smaller volume run; throughput takes twice as many", Number, 10_000)
  .option("--reference <file>", "R script that defines calculate(request)", fromRoot("../shared/reference/engine.R"))
  .option("--cases <file>", "requests as JSON Lines")
  .action(async (parts: string[], options: Options) => {
    console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
    for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) {
      console.log(`\n== ${part}`);
      await PARTS[part](options);
    }
  })
  .parseAsync();
