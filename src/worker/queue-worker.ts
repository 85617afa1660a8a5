import type { WorkerOptions as BullMQOptions, Job } from "bullmq";
import { allowRetry, HandBack, type Processor, QueueWorker } from "../queue/bullmq/worker.ts";
import { messageOf } from "../queue/errors.ts";
import type { WorkerContext, WorkerOptions } from "./options.ts";
import { ShutdownError } from "./thread-pool.ts";

/** A producer may ask for dozens of attempts, and doubling would soon put the result off for years. */
const LONGEST_BACKOFF_MS = 300_000;
const WARNING_INTERVAL_MS = 5_000;
const KEPT_JOBS = 100;

/** Gives a job that has met a transient fault the service's retries, whoever produced it. False once they are spent. */
export function grantRetry(job: Job, { attempts, retryDelayMs }: WorkerOptions): boolean {
  const delayMs = Math.min(retryDelayMs * 2 ** job.attemptsMade, Math.max(retryDelayMs, LONGEST_BACKOFF_MS));
  return allowRetry(job, attempts, delayMs);
}

export interface QueueSettings extends Pick<BullMQOptions, "concurrency"> {
  /** How many finished jobs the dashboard keeps. */
  keepCompleted?: number;
  keepFailed?: number;
}

/**
 * A worker for one queue, with the service's settings. A job that a shutdown interrupts goes back to the front of
 * its queue, and loses no attempt.
 */
export function createQueueWorker<Data>(
  { store, options, log, name }: WorkerContext,
  queueName: string,
  processor: Processor<Data>,
  { concurrency = 1, keepCompleted = KEPT_JOBS, keepFailed = KEPT_JOBS }: QueueSettings = {},
): QueueWorker<Data> {
  const runUntilShutdown: Processor<Data> = (job, stallReason) =>
    processor(job, stallReason).catch((error) => {
      if (error instanceof ShutdownError) return new HandBack(() => job.moveToWait(job.token));
      throw error;
    });
  const age = Math.ceil(store.jobRetentionMs / 1000);
  const worker = new QueueWorker(store, queueName, runUntilShutdown, {
    name,
    concurrency,
    lockDuration: options.lockMs,
    lockRenewTime: options.lockMs / 2,
    stalledInterval: Math.ceil(options.lockMs / 3),
    removeOnComplete: { count: keepCompleted, age },
    removeOnFail: { count: keepFailed, age },
  });
  let warnedAt = 0;
  return worker.on("error", (error) => {
    if (Date.now() - warnedAt < WARNING_INTERVAL_MS || store.redis.status !== "ready") return;
    warnedAt = Date.now();
    log.warn({ queue: queueName, reason: messageOf(error) }, "queue error");
  });
}
