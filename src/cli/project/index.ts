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

/** The pool asks for the plan itself, so that a thread can start while the files are being read. */
async function forecastOnAllCores(
  makePlan: () => Promise<ProjectionPlan>,
  flags: ProjectFlags,
): Promise<{ plan: ProjectionPlan; forecasts: OwnForecast[] }> {
  const model = flags.model === undefined ? undefined : findModel(flags.model);
  const isPlugin = model !== undefined && !isBuiltIn(model);
  const bar = progressBar();
  let plan!: ProjectionPlan;
  async function* tasks(): AsyncGenerator<ForecastTask> {
    plan = await makePlan();
    bar.start(plan.series.length, 0, { note: `series forecast with ${plan.model}` });
    yield* seriesToForecast(plan);
  }
  const groups = mapInOrder<ForecastSetup, ForecastTask, OwnForecast>(tasks(), {
    module: new URL("./thread.js", import.meta.url),
    setup: { modelsDir: isPlugin ? modelsDir() : undefined },
    threads: flags.threads,
    startsEarly: true,
    // The built-in models always end, and without a limit the calling thread can work too.
    timeoutMs: isPlugin ? await timeLimitMs() : undefined,
    onLoss: (task, { reason }) => fallbackForecast(task, `the calculation ${reason.replace(/\.$/, "")}`),
  });
  const forecasts: OwnForecast[] = [];
  try {
    for await (const group of groups) {
      forecasts.push(...group);
      bar.update(forecasts.length);
    }
  } finally {
    bar.stop();
  }
  return { plan, forecasts };
}

/** The command `project`. */
export async function runProject(files: readonly string[], flags: ProjectFlags): Promise<void> {
  const { out = [] } = flags;
  const inputs = [...files, flags.hierarchy, flags.adjustments];
  if (inputs.filter((file) => file === "-").length > 1) throw new Error("Only one of the inputs can be -.");
  await checkOutputs(out, inputs);
  const options = await projectionOptionsOf(flags);
  const previous = flags.previous === undefined ? undefined : await readPrevious(flags.previous);
  const { plan, forecasts } = await forecastOnAllCores(
    async () => planProjection((await readDatasetFiles(files, flags)).series, options),
    flags,
  );
  const projection = finishProjection(plan, forecasts, previous);
  await writeOutputs(out, projection);
  await print(formatSummary(projection, out));
}
