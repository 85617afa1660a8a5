import { existsSync } from "node:fs";
import type { Model } from "../../src/models/model.ts";
import type { calculate } from "../../src/pipeline/calculate.ts";

export interface Product {
  models: readonly Model[];
  calculate: typeof calculate;
}

/** CPU time for the warm-up, and again for the measurement. */
export const MIN_CPU_MS = 2000;

/** The built code, which is what users run. */
export async function loadProduct(): Promise<Product> {
  const dist = new URL("../../dist/", import.meta.url);
  if (!existsSync(dist)) throw new Error("There is no dist/. Run `npm run build` first.");
  const { calculate } = await import(new URL("pipeline/calculate.js", dist).href);
  const { models } = await import(new URL("models/registry.js", dist).href);
  return { calculate, models };
}

/** CPU milliseconds a request from JSON text to JSON text, once the compiler has warmed up. */
export function timeProduct(product: Product, requests: string[]): number {
  timePasses(product, requests);
  return timePasses(product, requests);
}

/** The process's time counts, so garbage collection on other threads does too. */
function timePasses({ calculate }: Product, requests: string[]): number {
  const start = process.cpuUsage();
  for (let passes = 1; ; passes++) {
    for (const request of requests) {
      const result = calculate(request);
      const text = JSON.stringify(result);
      if ("error" in result) throw new Error(`A request failed, so its time would mean nothing: ${text}`);
    }
    const { user, system } = process.cpuUsage(start);
    const milliseconds = (user + system) / 1000;
    if (milliseconds >= MIN_CPU_MS) return milliseconds / (passes * requests.length);
  }
}
