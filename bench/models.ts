// Times every model of the built product beside an R script on the same requests.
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
  /** An R script that defines `calculate(request)`. */
  reference: string;
  /** JSON Lines, each a request or `{ request, expected }`. */
  cases?: string;
}

/** Prints a row as each model finishes, and returns the rows. */
export async function benchModels(options: ModelBenchOptions = {}): Promise<ModelTiming[]> {
  const { reference } = options;
  const product = await loadProduct();
  const plans = selectPlans(product.models, options.models, options.requests);
  const { cases, source } = loadCases(options.cases);
  const obstacle = whyNoReference(reference);
  console.log(`Requests: ${source}`);
  console.log(obstacle ? `${obstacle}, so the product is timed alone.` : `Reference: ${reference}`);
  console.log(formatHeader());

  const timings: ModelTiming[] = [];
  for (const plan of plans) {
    const requests = requestsFor(plan, cases);
    const besideR = !obstacle && plan.targetRatio !== undefined;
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
