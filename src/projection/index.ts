import type { Dataset } from "../datasets/dataset.ts";
import type { CustomModel } from "../models/model.ts";
import { finishProjection } from "./finish/index.ts";
import type { PreviousProjection } from "./finish/revisions.ts";
import { runForecastTask } from "./forecast/index.ts";
import { seriesToForecast } from "./forecast/tasks.ts";
import type { ProjectionOptions } from "./inputs.ts";
import type { Projection } from "./output.ts";
import { planProjection } from "./plan/index.ts";

export { finishProjection } from "./finish/index.ts";
export { type PreviousProjection, previousProjectionSchema } from "./finish/revisions.ts";
export { fallbackForecast, runForecastTask } from "./forecast/index.ts";
export { type ForecastTask, type OwnForecast, seriesToForecast } from "./forecast/tasks.ts";
export { planProjection, withAdjustments } from "./plan/index.ts";
export type { ProjectionPlan } from "./plan/types.ts";

export interface ProjectOptions extends ProjectionOptions {
  /** The caller's own models, which `model` can then name. */
  models?: readonly CustomModel[];
  /** An earlier projection, to list what has been revised since. */
  previous?: PreviousProjection;
  /** Called after each series' forecast. */
  onProgress?: (done: number, total: number) => void;
}

/**
 * Forecasts all of a dataset's series so that parts add up to their totals, on the calling thread. Throws a
 * `RequestError` for bad input. The three steps pass plain JSON, so a caller can also run them in different processes.
 */
export function project(
  dataset: Dataset,
  { models, previous, onProgress, ...options }: ProjectOptions = {},
): Projection {
  const plan = planProjection(dataset, options, models);
  const forecasts = seriesToForecast(plan).map((task, index, tasks) => {
    const forecast = runForecastTask(task, models);
    onProgress?.(index + 1, tasks.length);
    return forecast;
  });
  return finishProjection(plan, forecasts, previous);
}
