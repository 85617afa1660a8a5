import { UnrecoverableError } from "bullmq";
import pLimit from "p-limit";
import { describePayload } from "../pipeline/describe.ts";
import { HandBack, type QueueWorker } from "../queue/bullmq/worker.ts";
import { messageOf } from "../queue/errors.ts";
import { findEnvelope } from "../queue/jobs/envelope.ts";
import { type CalcJob, type Envelope, failedReasonOf, type JobData } from "../queue/jobs/job-data.ts";
import { claimLastRun } from "../queue/jobs/stalls.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import { readRun } from "../queue/runs/records.ts";
import { type Calculated, calculateJob, failedByQueue, failJob } from "./calculation.ts";
import { endJobWithRetries } from "./end-job.ts";
import { HeavyLimiter } from "./heavy-limiter.ts";
import type { WorkerContext } from "./options.ts";
import { createQueueWorker, grantRetry } from "./queue-worker.ts";
import { ShutdownError, TimeLimitError } from "./thread-pool.ts";

/** Takes jobs from `calc-jobs` and sees that each ends in one result. */
export function createJobWorker(context: WorkerContext): QueueWorker<JobData> {
  const { store, options, log } = context;
  const limiter = new HeavyLimiter(store, options.threads);
  const oneAtATime = pLimit(1);

  /** Throws if BullMQ is to try the job again. */
  async function attempt(job: CalcJob, envelope: Envelope | undefined): Promise<Calculated | HandBack> {
    try {
      return await calculateJob(context, limiter, job, envelope);
    } catch (error) {
      if (error instanceof ShutdownError) throw error;
      const [attempt, reason] = [job.attemptsMade + 1, messageOf(error)];
      const { predictorId } = describePayload(job.data?.payload);
      log.warn({ job_id: job.id, predictor_id: predictorId, attempt, reason }, "attempt failed");
      if (grantRetry(job, options)) throw error;
      return error instanceof TimeLimitError
        ? failJob(store, job, "timeout", `${reason} (attempt ${attempt}). Raise JOB_TIMEOUT_SECONDS, then retry it.`)
        : failJob(store, job, "internal", `The calculation broke off (attempt ${attempt}): ${reason}`);
    }
  }

  /** Ends the job with its calculation or with `knownFailure`, and gives BullMQ the same verdict. */
  async function run(job: CalcJob, knownFailure?: Calculated): Promise<unknown> {
    const envelope = await findEnvelope(store, job);
    const calculated = knownFailure ?? (await attempt(job, envelope));
    if (calculated instanceof HandBack) return calculated;
    const { status, failure } = await endJobWithRetries(context, "worker", job, envelope, calculated);
    if (failure) throw Object.assign(new UnrecoverableError(failedReasonOf(failure)), { stack: undefined });
    // The dashboard shows this value, and BullMQ copies it into its events stream, so it is small.
    if (status !== "repeated") return { final_score: calculated.jobResult.finalScore };
    return { final_score: (await readRun(store, String(job.id)))?.entry.final_score ?? null };
  }

  function processJob(job: CalcJob, stallReason?: string): Promise<unknown> {
    const stalls = job.stalledCounter;
    if (stallReason) return run(job, failedByQueue(store, job, stallReason));
    if (stalls === 0 || stalls < options.maxStalls) return run(job);
    // A crash stalls every job that the worker holds. Last runs go one at a time, so that only its cause fails.
    return oneAtATime(async () => {
      if (await claimLastRun(store, String(job.id), stalls, options.maxStalls)) return run(job);
      const message = `The job lost its worker ${stalls} times. Look for crashes in the workers' logs, then retry it.`;
      return run(job, failJob(store, job, "stalled", message));
    });
  }

  return createQueueWorker(context, QUEUE_NAMES.jobs, processJob, {
    // Some slots must be left for light jobs when every heavy thread is taken.
    concurrency: Math.max(options.concurrency, options.threads + 1),
    keepCompleted: options.keepCompleted,
    keepFailed: options.keepFailed,
  }).once("closing", () => limiter.close());
}
