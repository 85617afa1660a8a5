// The steps of a projection as a thread runs them: packed values in, packed values out.
import { RequestError } from "../../input/errors.ts";
import { quote } from "../../input/wording.ts";
import { findModel, listModels } from "../../models/registry.ts";
import { evaluate } from "../../pipeline/calculate.ts";
import { isFailure } from "../../pipeline/result.ts";
import { taskFor } from "../../projection/forecast/tasks.ts";
import { lastMonthOf } from "../../projection/history.ts";
import {
  type ForecastTask,
  fallbackForecast,
  finishProjection,
  type OwnForecast,
  type PreviousProjection,
  type ProjectionPlan,
  planProjection,
  runForecastTask,
  seriesToForecast,
  withAdjustments,
} from "../../projection/index.ts";
import type { Adjustment } from "../../projection/inputs.ts";
import type { ProjectedSeries, Projection } from "../../projection/output.ts";
import { checkAdjustments } from "../../projection/plan/adjustments.ts";
import type { PlannedSeries } from "../../projection/plan/types.ts";
import {
  type Overview,
  type PackedOutput,
  pack,
  packInPages,
  packOutput,
  toBuffer,
  unpack,
} from "../../queue/projections/packing.ts";
import type { RunSummary } from "../../queue/projections/records.ts";
import { type Dispatch, PROGRESS } from "../tasks.ts";
import { catchRefusal, type ModelComparison, type ProjectionTasks } from "./tasks.ts";

/** A part takes a fraction of a second, which is how long a heavy request may have to wait for its thread. */
const SERIES_PER_PART = { light: 100, heavy: 10 };

type Task<Name extends keyof ProjectionTasks> = Dispatch<ProjectionTasks[Name]["task"]>;
type Reply<Name extends keyof ProjectionTasks> = ProjectionTasks[Name]["reply"];

export function planRun({ task: { dataset, options } }: Task<"planRun">): Reply<"planRun"> {
  return catchRefusal(() => {
    const plan = planProjection(new Map(JSON.parse(toBuffer(dataset).toString())), options);
    const parts = packInPages(seriesToForecast(plan), SERIES_PER_PART[findModel(plan.model)?.cost ?? "heavy"]);
    return { plan: pack(plan), parts, total: plan.series.length, adjustments: plan.adjustments };
  });
}

export function forecastPart({
  task: { tasks, lost, position },
  progress,
}: Task<"forecastPart">): Reply<"forecastPart"> {
  Atomics.store(progress, 0, PROGRESS.indexOf("forecast"));
  const forecasts = unpack<ForecastTask[]>(tasks).map((task, index) => {
    if (index in lost) return fallbackForecast(task, lost[index]);
    // A worker without the plug-in must fail the part. It must not pass for one series' fault.
    position[0] = findModel(task.model) ? index : -1;
    return runForecastTask(task);
  });
  return { count: forecasts.length, forecasts: pack(forecasts) };
}

export function checkNewAdjustments({ task }: Task<"checkNewAdjustments">): Reply<"checkNewAdjustments"> {
  return catchRefusal(() => checkAdjustments(unpack(task.plan), task.adjustments, false).adjustments);
}

/** Stored adjustments outlive their months, as the base month moves on with each upload. */
function adjustedPlan(plan: Uint8Array, adjustments: Adjustment[]): ProjectionPlan {
  return withAdjustments(unpack(plan), adjustments, { skip_past_adjustments: true });
}

function previousOf({ overview, pages }: PackedOutput): PreviousProjection {
  const series = pages.flatMap((page) =>
    unpack<ProjectedSeries[]>(page).map(({ name, forecast }) => ({ name, forecast })),
  );
  return { base_month: unpack<Overview>(overview).base_month, series };
}

function summaryOf({ base_month, model, series, left_out, revisions }: Projection): RunSummary {
  const flagged = series.filter(({ flags }) => flags.length > 0).length;
  return { base_month, model, flagged, left_out: left_out.length, revised: revisions?.series.length ?? null };
}

export function finishRun({ task: { inputs, adjustments, before, position } }: Task<"finishRun">): Reply<"finishRun"> {
  return catchRefusal(() => {
    const plan = adjustedPlan(inputs.plan, adjustments);
    const forecasts = inputs.forecasts.flatMap((part) => unpack<OwnForecast[]>(part));
    const refitted = new Map(unpack<OwnForecast[]>(inputs.refits ?? pack([])).map((one) => [one.key, one]));
    const refits = seriesToForecast(plan, forecasts).map((task, index) => {
      position[0] = index;
      return refitted.get(task.key) ?? runForecastTask(task);
    });
    const previous = inputs.previous ?? pack(before ? previousOf(before) : null);
    const earlier = unpack<PreviousProjection | null>(previous) ?? undefined;
    const projection = finishProjection(plan, [...forecasts, ...refits], earlier);
    return { ...packOutput(projection), summary: summaryOf(projection), previous, refits: pack(refits) };
  });
}

function plannedSeries({ series }: ProjectionPlan, name: string): PlannedSeries {
  const found = series.find((one) => one.name === name);
  if (!found) throw new RequestError("invalid_request", `The projection has no series ${quote(name)}.`);
  return found;
}

export function seriesHistory({ task }: Task<"seriesHistory">): Reply<"seriesHistory"> {
  return catchRefusal(() => plannedSeries(unpack(task.plan), task.series).history);
}

function compareModel(model: string, { name, history, events, decimals }: ForecastTask): ModelComparison {
  const request = { model_name: model, outcome: name, events, decimals, predictor_id: 0, long_term_growth_rate: 0 };
  const { result } = evaluate(request, { dataset: () => new Map([[name, history]]) });
  const first_month = lastMonthOf(history) + 1;
  if (isFailure(result))
    return { model, first_month, forecast: [], mape: null, final_score: null, error: result.error };
  const { mape, final_score } = result.diagnostics;
  return { model, first_month, forecast: result.predicted_values_unweighted, mape, final_score, error: null };
}

export function compareModels({ task }: Task<"compareModels">): Reply<"compareModels"> {
  return catchRefusal(() => {
    const plan = adjustedPlan(task.plan, task.adjustments);
    const series = taskFor(plan, plannedSeries(plan, task.series));
    return listModels().map(({ name }, index) => {
      task.position[0] = index;
      return compareModel(name, series);
    });
  });
}
