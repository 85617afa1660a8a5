import { setTimeout as sleep } from "node:timers/promises";
import { type Job, type JobJson, type Processor, Worker, type WorkerOptions } from "bullmq";
import { messageOf } from "../queue/errors.ts";
import type { WorkerContext } from "./options.ts";
import { ShutdownError } from "./thread-pool.ts";

const ERROR_PAUSE_MS = 1_000;
/** A producer may ask for dozens of attempts, and doubling would soon put the result off for years. */
const LONGEST_BACKOFF_MS = 300_000;

/** What BullMQ's own handlers give when they fetch no job, though their types say otherwise. */
export const NO_NEXT_JOB = undefined as never;

/** Gives a job that has met a passing fault the retries, whoever produced it. False once they are spent. */
export function grantRetry(job: Job, { attempts, retryDelayMs }: WorkerContext["options"]): boolean {
  job.opts.attempts = Math.max(job.opts.attempts ?? 0, attempts);
  const delay = Math.min(retryDelayMs * 2 ** job.attemptsMade, Math.max(retryDelayMs, LONGEST_BACKOFF_MS));
  job.opts.backoff = { type: "fixed", delay };
  return job.attemptsMade + 1 < job.opts.attempts;
}

/** A BullMQ worker with the service's settings, which outlives a full, restarting or read-only Redis. */
export class SturdyWorker<Data> extends Worker<Data> {
  constructor(
    queueName: string,
    processor: Processor<Data>,
    context: WorkerContext,
    overrides: Partial<WorkerOptions>,
  ) {
    const { store, options, log, name } = context;
    const age = Math.ceil(store.jobRetentionMs / 1000);
    super(queueName, processor, {
      connection: store.redis,
      prefix: store.prefix,
      name,
      autorun: false,
      skipVersionCheck: true,
      lockDuration: options.lockMs,
      lockRenewTime: options.lockMs / 2,
      stalledInterval: Math.ceil(options.lockMs / 3),
      // Past this count BullMQ fails a job without calling the processor, which must give it its result.
      maxStalledCount: 1_000_000,
      runRetryDelay: ERROR_PAUSE_MS,
      removeOnComplete: { count: 100, age },
      removeOnFail: { count: 100, age },
      ...overrides,
    });
    let reportedAt = 0;
    this.on("error", (error) => {
      if (Date.now() - reportedAt < 5_000 || store.redis.status !== "ready") return;
      reportedAt = Date.now();
      log.warn({ queue: queueName, reason: messageOf(error) }, "queue error");
    });
  }

  start(): void {
    this.run().catch((error) => this.emit("error", error));
  }

  /** At maxmemory this fails at once, and BullMQ would spin on it. */
  protected override async moveToActive(token: string, name?: string): Promise<Job<Data>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await sleep(ERROR_PAUSE_MS);
      throw error;
    }
  }

  /** A job that a shutdown cuts short goes back to the front of the line, and loses no attempt. */
  protected override async handleFailed(
    error: Error,
    job: Job<Data>,
    token: string,
    mayFetch?: () => boolean,
  ): Promise<Job<Data>> {
    if (!(error instanceof ShutdownError)) return super.handleFailed(error, job, token, mayFetch);
    await job.moveToWait(token);
    return NO_NEXT_JOB;
  }

  /** A job whose data is not JSON could never be fetched, and one whose key was deleted has no time. */
  protected override createJob(stored: JobJson, jobId: string): Job<Data> {
    const json = { ...stored, timestamp: stored.timestamp || 0 };
    try {
      return super.createJob(json, jobId);
    } catch {
      return super.createJob({ ...json, data: JSON.stringify({ payload: json.data }) }, jobId);
    }
  }
}
