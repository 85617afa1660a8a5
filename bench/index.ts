import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { Argument, Command } from "commander";
import { loadCases } from "./models/requests.ts";
import { benchRun } from "./models/whole-run.ts";
import { benchModels } from "./models.ts";
import { benchScaling, benchThroughput, benchVolume } from "./service/queue.ts";
import { benchSearch } from "./service/search.ts";

const R_BASELINE = fileURLToPath(new URL("models/engine.R", import.meta.url));

interface Options {
  models?: string[];
  requests?: number;
  runRequests: number;
  jobs: number;
  reference: string;
  cases?: string;
}

const casesOf = (options: Options) => loadCases(options.cases).cases;

const PARTS: Record<string, (options: Options) => Promise<unknown>> = {
  models: benchModels,
  run: (options) => benchRun(casesOf(options), options.runRequests, options.reference),
  throughput: (options) => benchThroughput(casesOf(options), 2 * options.jobs),
  scaling: (options) => benchScaling(casesOf(options)),
  volume: (options) => benchVolume(casesOf(options), options.jobs),
  search: (options) => benchSearch(options.reference),
};

await new Command("npm run bench --")
  .addArgument(new Argument("[parts...]", "what to time (default: all)").choices(Object.keys(PARTS)))
  .option("--models <names>", "models to time, separated by commas", (names) => names.split(","))
  .option("--requests <count>", "requests for each model", Number)
  .option("--run-requests <count>", "requests in a whole run; Ensemble takes a fifth as many", Number, 20_000)
  .option("--jobs <count>", "jobs in the smaller volume run; throughput takes twice as many", Number, 10_000)
  .option("--reference <file>", "R script that defines calculate(request)", R_BASELINE)
  .option("--cases <file>", "requests as JSON Lines")
  .action(async (parts: string[], options: Options) => {
    console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
    for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) {
      console.log(`\n== ${part}`);
      await PARTS[part](options);
    }
  })
  .parseAsync();
