import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../queue/errors.ts";
import { readEnvelope } from "../queue/jobs/job-data.ts";
import {
  claimMaintenance,
  closeAbandonedBatches,
  findFailedWithoutResult,
  removeOldJobs,
} from "../queue/maintenance.ts";
import { returnExpiredLeases } from "../queue/results/leases.ts";
import { applyOutboxAcknowledgements, takeFromInbox } from "../queue/results/plain-lists.ts";
import { syncAllTimers } from "../queue/schedules/timers.ts";
import { failAbandonedSearches } from "../queue/searches/steps.ts";
import { failedByQueue } from "./calculation.ts";
import { recordResult } from "./ending.ts";
import type { WorkerContext } from "./options.ts";

/** Workers stamp a failure with their own clocks, so each sweep looks back past the one before. */
const CLOCK_SKEW_MS = 300_000;
const ERROR_PAUSE_MS = 1_000;
const WARNING_INTERVAL_MS = 30_000;

/** Gives a failure result to each job that BullMQ failed without the processor, as another program's worker can. */
function createReconciler(context: WorkerContext): () => Promise<void> {
  const { store } = context;
  let sweptAt = 0;
  return async () => {
    const startedAt = Date.now();
    for (const jobId of await findFailedWithoutResult(store, sweptAt - CLOCK_SKEW_MS)) {
      const job = await store.queues.jobs.getJob(jobId);
      if (!job?.finishedOn) continue;
      const failure = failedByQueue(store, job, job.failedReason);
      await recordResult(context, "reconciler", job, readEnvelope(jobId, job.data), failure);
    }
    sweptAt = startedAt;
  };
}

/** Starts the background work that every worker shares. Each step is safe to do twice or to be killed in. */
export function startMaintenance(context: WorkerContext, signal: AbortSignal): void {
  const { store, log } = context;

  /** A step that gives true has more to do, and runs again at once. */
  async function repeat(name: string, periodMs: number, step: () => Promise<unknown>): Promise<void> {
    let warnedAt = 0;
    while (!signal.aborted) {
      let pause = periodMs;
      try {
        if ((await step()) === true) continue;
      } catch (error) {
        if (!signal.aborted && Date.now() - warnedAt > WARNING_INTERVAL_MS) {
          warnedAt = Date.now();
          log.warn({ chore: name, reason: messageOf(error) }, "chore failed");
        }
        pause = Math.max(periodMs, ERROR_PAUSE_MS);
      }
      await sleep(pause, undefined, { ref: false });
    }
  }
  const inTurn = (name: string, periodMs: number, step: () => Promise<void>): Promise<void> =>
    repeat(name, periodMs, async () => (await claimMaintenance(store, name, periodMs)) && step());

  repeat("inbox", 100, () => takeFromInbox(store));
  repeat("outbox", 250, () => applyOutboxAcknowledgements(store));
  repeat("leases", 1_000, () => returnExpiredLeases(store));
  repeat("reconcile", 3_000, createReconciler(context));
  inTurn("batches", 5_000, () => closeAbandonedBatches(store));
  inTurn("searches", 5_000, () => failAbandonedSearches(store));
  inTurn("timers", 60_000, () => syncAllTimers(store));
  inTurn("old-jobs", 60_000, () => removeOldJobs(store));
}
