// Times every model of the built product beside an R script on the same requests:
//
//   npm run build && npx tsx bench/models.ts --help
import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { selectPlans } from "./models/plans.ts";
import { loadProduct, timeProduct } from "./models/product.ts";
import { timeReference, whyNoReference } from "./models/reference.ts";
import { loadCases, requestsFor } from "./models/requests.ts";
import { formatHeader, formatRow, type ModelTiming } from "./models/table.ts";

export interface ModelBenchOptions {
  /** Model names. All by default. */
  models?: string[];
  /** Requests for each model, in place of its own default. */
  requests?: number;
  /** An R script that defines `calculate(request)`, or false to time the product alone. */
  reference?: string | false;
  /** JSON Lines, each a request or `{ request, expected }`. */
  cases?: string;
}

const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Prints a row as each model finishes, and returns the rows. */
export async function benchModels(options: ModelBenchOptions = {}): Promise<ModelTiming[]> {
  const { reference = fromRoot("../shared/reference/engine.R") } = options;
  const product = await loadProduct();
  const plans = selectPlans(product.models, options.models, options.requests);
  const { cases, source } = loadCases(options.cases, fromRoot("../shared/cases/forecasts.jsonl"));
  const obstacle = reference === false ? "R is switched off" : whyNoReference(reference);
  console.log(`Requests: ${source}`);
  console.log(obstacle ? `${obstacle}, so the product is timed alone.` : `Reference: ${reference}`);
  console.log(formatHeader());

  const timings: ModelTiming[] = [];
  for (const plan of plans) {
    const requests = requestsFor(plan, cases);
    const besideR = reference !== false && !obstacle && plan.targetRatio !== undefined;
    const timing = {
      plan,
      requests: requests.length,
      productMs: timeProduct(product, requests),
      referenceMs: besideR ? timeReference(reference, requests, plan.heavy) : undefined,
    };
    console.log(formatRow(timing));
    timings.push(timing);
  }
  return timings;
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const command = new Command("bench/models.ts")
    .option("--models <names>", "models to time, separated by commas", (names) => names.split(","))
    .option("--requests <count>", "requests for each model", Number)
    .option("--reference <file>", "R script that defines calculate(request)")
    .option("--no-reference", "time the product alone")
    .option("--cases <file>", "requests as JSON Lines")
    .parse();
  await benchModels(command.opts()).catch((error: Error) => command.error(error.message));
}
