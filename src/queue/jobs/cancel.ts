import { randomUUID } from "node:crypto";
import { UnrecoverableError } from "bullmq";
import { describePayload, type RequestLabel } from "../../pipeline/describe.ts";
import { indexChunks } from "../chunks.ts";
import type { Store } from "../store.ts";
import { type Attempt, type Ending, endJob } from "./end-job.ts";
import { findEnvelope } from "./envelope.ts";
import { type CalcJob, failedReasonOf } from "./job-data.ts";
import { failedJobResult } from "./job-result.ts";

type Cancelled = Omit<Attempt, "source" | "failedReason">;

const reasonOf = (message: string): string => failedReasonOf({ error_code: "cancelled", error: message });

/** Ends a job with a `cancelled` failure, unless it has started. */
export function endAsCancelled(store: Store, job: Cancelled, label: RequestLabel, message: string): Promise<Ending> {
  const attempt: Attempt = { ...job, source: "cancel", failedReason: reasonOf(message) };
  return endJob(store, attempt, failedJobResult("cancelled", message, label, store.outputFormat));
}

/** False if the job has started meanwhile. */
async function cancelJob(store: Store, job: CalcJob): Promise<boolean> {
  const envelope = await findEnvelope(store, job);
  const cure = envelope?.batch ? "Retry its batch" : "Retry it in the dashboard";
  const message = `The job was removed from the queue before it ran. ${cure} to run it.`;
  const token = randomUUID();
  const cancelled: Cancelled = {
    jobId: String(job.id),
    batchId: envelope?.batch,
    deliver: envelope?.deliver ?? "queue",
    createdAt: job.timestamp,
    attempts: job.attemptsMade,
    stalls: job.stalledCounter,
    token,
  };
  const { status } = await endAsCancelled(store, cancelled, describePayload(job.data?.payload), message);
  if (status === "skipped") return false;
  if (envelope?.batch) return true;
  // The script has locked the job for this call, which also sees to what its producer asked for, such as a parent job.
  await job.moveToFailed(Object.assign(new UnrecoverableError(reasonOf(message)), { stack: undefined }), token, false);
  return true;
}

/**
 * Takes jobs of any producer out of the queue so that each still has its result, its history entry and a way to be
 * retried. Gives how many it cancelled. A job scheduler's job stays, since the scheduler would stop without it.
 */
export async function cancelJobs(store: Store, jobIds: string[]): Promise<number> {
  let count = 0;
  for (const indices of indexChunks(jobIds.length)) {
    const jobs = await Promise.all(indices.map((index) => store.queues.jobs.getJob(jobIds[index])));
    const cancelled = await Promise.all(jobs.map((job) => job && !job.repeatJobKey && cancelJob(store, job)));
    count += cancelled.filter(Boolean).length;
  }
  return count;
}
