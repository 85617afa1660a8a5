import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "bullmq";
import type { Failure } from "../pipeline/result.ts";
import { isOutage, isOutOfMemory } from "../queue/errors.ts";
import { type Attempt, endJob } from "../queue/jobs/end-job.ts";
import type { Envelope, JobData } from "../queue/jobs/job-data.ts";
import type { Calculated } from "./calculation.ts";
import type { WorkerContext } from "./options.ts";

/** Records and publishes how a job ended, waiting out any outage. Gives the failure that stands, if one does. */
export async function recordResult(
  { store, log, name }: WorkerContext,
  source: "worker" | "reconciler",
  job: Job<JobData>,
  envelope: Envelope | undefined,
  { jobResult, dataset }: Calculated,
): Promise<Failure | undefined> {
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
      const failure = await endJob(store, attempt, jobResult);
      // An error's text may quote the payload, so only its code is logged.
      const about = { job_id: job.id, predictor_id: jobResult.label.predictorId, error_code: failure?.error_code };
      if (failure) log.warn(about, "job failed");
      else log.info(about, "job completed");
      return failure;
    } catch (error) {
      if (store.redis.status === "end" || !(isOutage(error) || isOutOfMemory(error))) throw error;
      await sleep(500);
    }
  }
}
