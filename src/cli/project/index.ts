import { findModel, isBuiltIn } from "../../models/registry.ts";
import {
  type ForecastTask,
  fallbackForecast,
  finishProjection,
  type OwnForecast,
  type ProjectionPlan,
  planProjection,
  seriesToForecast,
} from "../../projection/index.ts";
import { mapInOrder } from "../../worker/ordered-pool/index.ts";
import { readDatasetFiles } from "../dataset-file.ts";
import { print } from "../io.ts";
import { modelsDir, timeLimitMs } from "../plugins.ts";
import { progressBar } from "../progress-bar.ts";
import type { ProjectFlags } from "./flags.ts";
import { projectionOptionsOf, readPrevious } from "./inputs.ts";
import { checkOutputs, writeOutputs } from "./outputs.ts";
import { formatSummary } from "./summary.ts";
import type { ForecastSetup } from "./thread.ts";

async function forecastOnAllCores(plan: ProjectionPlan, threads: number | undefined): Promise<OwnForecast[]> {
  const model = findModel(plan.model);
  const isPlugin = model !== undefined && !isBuiltIn(model);
  const groups = mapInOrder<ForecastSetup, ForecastTask, OwnForecast>(seriesToForecast(plan), {
    module: new URL("./thread.js", import.meta.url),
    setup: { modelsDir: isPlugin ? modelsDir() : undefined },
    threads,
    // The built-in models always end, and without a limit a small projection needs no thread.
    timeoutMs: isPlugin ? await timeLimitMs() : undefined,
    onLoss: (task, { reason }) => fallbackForecast(task, `the calculation ${reason.replace(/\.$/, "")}`),
  });
  const forecasts: OwnForecast[] = [];
  const bar = progressBar();
  bar.start(plan.series.length, 0, { note: `series forecast with ${plan.model}` });
  try {
    for await (const group of groups) {
      forecasts.push(...group);
      bar.update(forecasts.length);
    }
  } finally {
    bar.stop();
  }
  return forecasts;
}

/** The command `project`. */
export async function runProject(files: readonly string[], flags: ProjectFlags): Promise<void> {
  const { out = [] } = flags;
  const inputs = [...files, flags.hierarchy, flags.adjustments];
  if (inputs.filter((file) => file === "-").length > 1) throw new Error("Only one of the inputs can be -.");
  await checkOutputs(out, inputs);
  const options = await projectionOptionsOf(flags);
  const previous = flags.previous === undefined ? undefined : await readPrevious(flags.previous);
  const plan = planProjection((await readDatasetFiles(files, flags)).series, options);
  const projection = finishProjection(plan, await forecastOnAllCores(plan, flags.threads), previous);
  await writeOutputs(out, projection);
  await print(formatSummary(projection, out));
}
