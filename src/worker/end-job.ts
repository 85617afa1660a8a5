import { setTimeout as sleep } from "node:timers/promises";
import { isOutage, isOutOfMemory } from "../queue/errors.ts";
import { type Attempt, type Ending, endJob } from "../queue/jobs/end-job.ts";
import type { CalcJob, Envelope } from "../queue/jobs/job-data.ts";
import type { Calculated } from "./calculation.ts";
import type { WorkerContext } from "./options.ts";

const OUTAGE_PAUSE_MS = 500;

/** Ends the job and logs that. While Redis is away or full it keeps the result and tries again. */
export async function endJobWithRetries(
  { store, log, name }: WorkerContext,
  source: "worker" | "reconciler",
  job: CalcJob,
  envelope: Envelope | undefined,
  { jobResult, dataset }: Calculated,
): Promise<Ending> {
  const attempt: Attempt = {
    source,
    jobId: String(job.id),
    batchId: envelope?.batch,
    deliver: envelope?.deliver ?? "queue",
    dataset,
    createdAt: job.timestamp,
    startedAt: job.processedOn,
    attempts: job.attemptsMade + job.stalledCounter + (source === "worker" ? 1 : 0),
    stalls: job.stalledCounter,
    token: job.token,
    worker: name,
  };
  for (;;) {
    try {
      const ending = await endJob(store, attempt, jobResult);
      const { failure } = ending;
      // An error's text may quote the payload, so only its code is logged.
      const about = { job_id: job.id, predictor_id: jobResult.label.predictorId, error_code: failure?.error_code };
      if (failure) log.warn(about, "job failed");
      else log.info(about, "job completed");
      return ending;
    } catch (error) {
      if (store.redis.status === "end" || !(isOutage(error) || isOutOfMemory(error))) throw error;
      await sleep(OUTAGE_PAUSE_MS);
    }
  }
}
