import { type Job, UnrecoverableError } from "bullmq";
import { RequestError } from "../../input/errors.ts";
import type { QueueWorker } from "../../queue/bullmq/worker.ts";
import { messageOf } from "../../queue/errors.ts";
import { QUEUE_NAMES } from "../../queue/keys.ts";
import { readPackedOutput } from "../../queue/projections/output.ts";
import { findProjection, findProjectionRun } from "../../queue/projections/records.ts";
import {
  type ForecastPart,
  failRun,
  type ProjectionJobData,
  readPartTasks,
  readRunInputs,
  saveOutput,
  savePart,
} from "../../queue/projections/steps.ts";
import type { WorkerContext } from "../options.ts";
import { createQueueWorker, grantRetry } from "../queue-worker.ts";
import { ShutdownError } from "../thread-pool.ts";
import { newPosition, throwRefusal } from "./tasks.ts";

/** A series that hangs or ends its thread falls back to another model, and the part runs again without it. */
async function forecastPart({ heavy }: WorkerContext, tasks: Uint8Array): Promise<ForecastPart> {
  const lost: Record<number, string> = {};
  for (;;) {
    const position = newPosition();
    try {
      return await heavy.run("forecastPart", { tasks, lost, position });
    } catch (error) {
      if (error instanceof ShutdownError || position[0] < 0 || position[0] in lost) throw error;
      lost[position[0]] = messageOf(error).replace(/\.$/, "");
    }
  }
}

/** Reconciles the forecasts. It starts again if an analyst changes the adjustments meanwhile. */
async function finishRun({ store, heavy, log }: WorkerContext, name: string, runId: string): Promise<void> {
  for (;;) {
    const [stored, inputs] = await Promise.all([findProjection(store, name), readRunInputs(store, runId)]);
    if (!stored || !inputs) return;
    const { adjustments, version, currentRunId } = stored;
    const before = currentRunId ? await readPackedOutput(store, currentRunId) : undefined;
    const reply = await heavy.run("finishRun", { inputs, adjustments, before, position: newPosition() });
    if (!(await saveOutput(store, { name, runId, version }, throwRefusal(reply)))) continue;
    log.info({ projection: name, run_id: runId }, "projection finished");
    return;
  }
}

async function runPart(context: WorkerContext, { data, stalledCounter }: Job<ProjectionJobData>): Promise<void> {
  const { store, options } = context;
  if ((await findProjectionRun(store, data.run))?.state !== "running") return;
  if (stalledCounter > options.maxStalls) throw new UnrecoverableError(`It lost its worker ${stalledCounter} times`);
  const tasks = await readPartTasks(store, data.run, data.part);
  if (tasks) await savePart(store, data.run, data.part, await forecastPart(context, tasks));
  // Whoever sees that all parts are done finishes the run. After a crash, this job comes back and does so.
  const run = await findProjectionRun(store, data.run);
  if (run?.state === "running" && run.done === run.total) await finishRun(context, run.projection, data.run);
}

/** Forecasts the parts of projections on the heavy threads. */
export function createProjectionWorker(context: WorkerContext): QueueWorker<ProjectionJobData> {
  const { store, options, log } = context;

  async function process(job: Job<ProjectionJobData>): Promise<void> {
    try {
      await runPart(context, job);
    } catch (error) {
      const isRefusal = error instanceof RequestError;
      const isFinal = isRefusal || error instanceof UnrecoverableError;
      if (error instanceof ShutdownError || (!isFinal && grantRetry(job, options))) throw error;
      const reason = isRefusal ? error.message : `A part of the run failed: ${messageOf(error)}. Start it again.`;
      log.warn({ run_id: job.data.run, reason }, "projection failed");
      await failRun(store, job.data.run, reason);
      throw new UnrecoverableError(reason);
    }
  }

  return createQueueWorker(context, QUEUE_NAMES.projections, process, { concurrency: options.threads });
}
