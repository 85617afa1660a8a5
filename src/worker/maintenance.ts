import { closeAbandonedBatches } from "../queue/batches/cancel.ts";
import { findEnvelope } from "../queue/jobs/envelope.ts";
import { claimMaintenance, findFailedWithoutResult, removeOldJobs } from "../queue/maintenance.ts";
import { failAbandonedProjections } from "../queue/projections/steps.ts";
import { requeueResults } from "../queue/results/leases.ts";
import { applyOutboxAcknowledgements, takeFromInbox } from "../queue/results/plain-lists.ts";
import { syncAllTimers } from "../queue/schedules/timers.ts";
import { failAbandonedSearches } from "../queue/searches/steps.ts";
import { failedByQueue } from "./calculation.ts";
import { endJobWithRetries } from "./end-job.ts";
import type { WorkerContext } from "./options.ts";
import { repeat } from "./repeat.ts";

/** Workers stamp a failure with their own clocks, so each pass looks this far back beyond the start of the last. */
const CLOCK_SKEW_MS = 300_000;

/** Gives a failure result to each job that BullMQ failed without the processor, as another program's worker can. */
function createReconciler(context: WorkerContext): () => Promise<void> {
  const { store } = context;
  let lastPassAt = 0;
  return async () => {
    const startedAt = Date.now();
    for (const jobId of await findFailedWithoutResult(store, lastPassAt - CLOCK_SKEW_MS)) {
      const job = await store.queues.jobs.getJob(jobId);
      if (!job?.finishedOn) continue;
      const failure = failedByQueue(store, job, job.failedReason);
      await endJobWithRetries(context, "reconciler", job, await findEnvelope(store, job), failure);
    }
    lastPassAt = startedAt;
  };
}

/** Starts the background work that every worker shares. Each step is safe to run twice, or to be killed in. */
export function startMaintenance(context: WorkerContext, signal: AbortSignal): void {
  const { store, log } = context;
  const onEveryWorker = (name: string, periodMs: number, step: () => Promise<unknown>): Promise<void> =>
    repeat({ log, signal }, name, periodMs, step);
  const onOneWorker = (name: string, periodMs: number, step: () => Promise<void>): Promise<void> =>
    onEveryWorker(name, periodMs, async () => (await claimMaintenance(store, name, periodMs)) && step());

  onEveryWorker("inbox", 100, () => takeFromInbox(store));
  onEveryWorker("outbox", 250, () => applyOutboxAcknowledgements(store));
  onEveryWorker("results", 1_000, () => requeueResults(store));
  onEveryWorker("reconcile", 3_000, createReconciler(context));
  onOneWorker("batches", 5_000, () => closeAbandonedBatches(store));
  onOneWorker("searches", 5_000, () => failAbandonedSearches(store));
  onOneWorker("projections", 5_000, () => failAbandonedProjections(store));
  onOneWorker("timers", 10_000, () => syncAllTimers(store));
  onOneWorker("old-jobs", 60_000, () => removeOldJobs(store));
}
