import { RequestError, type RequestErrorCode } from "../../input/errors.ts";
import type { Monthly } from "../../projection/history.ts";
import type { Adjustment, ProjectionOptions } from "../../projection/inputs.ts";
import type { PackedOutput } from "../../queue/projections/packing.ts";
import type { FinishedRun, ForecastPart, PlannedRun, RunInputs } from "../../queue/projections/steps.ts";

/** A refusal is returned, since an error loses its class on the way out of a thread. */
export type OrRefusal<Value> = { value: Value } | { code: RequestErrorCode; message: string };

export function catchRefusal<Value>(work: () => Value): OrRefusal<Value> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof RequestError) return { code: error.code, message: error.message };
    throw error;
  }
}

export function throwRefusal<Value>(reply: OrRefusal<Value>): Value {
  if ("code" in reply) throw new RequestError(reply.code, reply.message);
  return reply.value;
}

/** Shared memory in which the thread keeps the index of the series that it is on. Each gets the whole time limit. */
export function newPosition(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4)).fill(-1);
}

export interface ModelComparison {
  model: string;
  /** The month counter of the forecast's first month. */
  first_month: number;
  /** Empty if the model failed. */
  forecast: number[];
  mape: number | null;
  final_score: number | null;
  error: string | null;
}

interface SeriesTask {
  plan: Uint8Array;
  series: string;
}

/** What a thread can be asked about a projection, by the name of its export. */
export interface ProjectionTasks {
  planRun: { task: { dataset: Uint8Array; options: ProjectionOptions }; reply: OrRefusal<PlannedRun> };
  /** `lost` has, by index, why a series' calculation ended an earlier thread. */
  forecastPart: {
    task: { tasks: Uint8Array; lost: Record<number, string>; position: Int32Array };
    reply: ForecastPart;
  };
  /** Gives the adjustments with their series' real names, and refuses those that the base month has passed. */
  checkNewAdjustments: { task: { plan: Uint8Array; adjustments: Adjustment[] }; reply: OrRefusal<Adjustment[]> };
  finishRun: {
    task: { inputs: RunInputs; adjustments: Adjustment[]; before?: PackedOutput; position: Int32Array };
    reply: OrRefusal<FinishedRun>;
  };
  seriesHistory: { task: SeriesTask; reply: OrRefusal<Monthly> };
  compareModels: {
    task: SeriesTask & { adjustments: Adjustment[]; position: Int32Array };
    reply: OrRefusal<ModelComparison[]>;
  };
}
