import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { Argument, Command } from "commander";
import { loadCases } from "./models/requests.ts";
import { benchRun } from "./models/whole-run.ts";
import { benchModels } from "./models.ts";
import { benchProjection } from "./projection.ts";
import { benchArchive } from "./service/archive.ts";
import { benchDrill } from "./service/drill.ts";
import { benchPages } from "./service/pages.ts";
import { benchScaling, benchThroughput, benchVolume } from "./service/queue.ts";
import { benchSearch } from "./service/search.ts";
import { benchSize } from "./service/size.ts";

const R_BASELINE = fileURLToPath(new URL("models/engine.R", import.meta.url));

interface Options {
  models?: string[];
  requests?: number;
  runRequests: number;
  series: number;
  jobs: number;
  nightJobs: number;
  nightSeconds: number;
  archiveRows: number;
  reference: string;
  cases?: string;
}

const casesOf = (options: Options) => loadCases(options.cases).cases;

const PARTS: Record<string, (options: Options) => Promise<unknown>> = {
  models: benchModels,
  run: (options) => benchRun(casesOf(options), options.runRequests, options.reference),
  projection: (options) => benchProjection(options.series),
  pages: (options) => benchPages(options.series),
  throughput: (options) => benchThroughput(casesOf(options), 2 * options.jobs),
  scaling: (options) => benchScaling(casesOf(options)),
  volume: (options) => benchVolume(casesOf(options), options.jobs),
  size: (options) => benchSize(casesOf(options), Math.ceil(options.jobs / 5)),
  drill: (options) => benchDrill(casesOf(options), { jobs: options.nightJobs, nightSeconds: options.nightSeconds }),
  archive: (options) => benchArchive(casesOf(options), 5 * options.jobs, options.archiveRows),
  search: (options) => benchSearch(options.reference),
};

await new Command("npm run bench --")
  .addArgument(new Argument("[parts...]", "what to time (default: all)").choices(Object.keys(PARTS)))
  .option("--models <names>", "models to time, separated by commas", (names) => names.split(","))
  .option("--requests <count>", "requests for each model", Number)
  .option("--run-requests <count>", "requests in a whole run; Ensemble takes a fifth as many", Number, 20_000)
  .option(
    "--jobs <count>",
    "jobs in the smaller volume run; throughput takes 2, size 0.2 and archive 5 times as many",
    Number,
    10_000,
  )
  .option("--series <count>", "series in the larger projection", Number, 5000)
  .option("--night-jobs <count>", "jobs in a night of the drill", Number, 300)
  .option("--night-seconds <seconds>", "length of a night of the drill", Number, 5)
  .option("--archive-rows <count>", "runs in the larger archive", Number, 1_000_000)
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
