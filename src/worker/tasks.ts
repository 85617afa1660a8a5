import type { Stage } from "../pipeline/calculate.ts";
import type { RequestLabel } from "../pipeline/describe.ts";
import type { OutputFormat } from "../pipeline/result.ts";
import type { JobResult } from "../queue/jobs/job-result.ts";
import type { Leaderboard, SearchPart, SearchPlan } from "../search/schemas.ts";
import type { ProjectionTasks } from "./projections/tasks.ts";

/** A dataset's JSON in shared memory, which is sent to a thread without a copy and parsed there once. */
export interface SharedDataset {
  digest: string;
  bytes: SharedArrayBuffer;
}

export interface CalculationTask {
  payload: unknown;
  outputFormat: OutputFormat;
  /** False in the light pool, which only finds out that a request is heavy. */
  mayBeHeavy: boolean;
  /** Left out until the request is known to name one; null if there is none by that name. */
  dataset?: SharedDataset | null;
}

/** A job result, or the label of a request that needs the heavy pool or its dataset first. */
export type CalculationReply = { jobResult: JobResult } | { deferred: RequestLabel };

interface SearchTask {
  plan: SearchPlan;
  dataset: SharedDataset;
}

/** What a thread can be asked, by the name of its export. */
export interface Tasks extends ProjectionTasks {
  calculation: { task: CalculationTask; reply: CalculationReply };
  /** The thread keeps the index of the task that it is on in `position`, which is shared memory. */
  calculations: { task: { tasks: CalculationTask[]; position: Int32Array }; reply: CalculationReply[] };
  searchPart: { task: SearchTask & { part: number }; reply: SearchPart };
  leaderboard: { task: SearchTask & { parts: SearchPart[] }; reply: Leaderboard };
}

/** A thread writes its stage's place in this list to shared memory, where it can be read even if the thread hangs. */
export const PROGRESS: readonly (Stage | "starting")[] = [
  "starting",
  "decode",
  "align",
  "backtest",
  "forecast",
  "encode",
];

export interface Dispatch<Task> {
  task: Task;
  progress: Int32Array;
}
