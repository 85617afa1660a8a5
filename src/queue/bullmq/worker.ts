import { setTimeout as sleep } from "node:timers/promises";
import { type Job, type JobJson, Worker, type WorkerOptions } from "bullmq";
import type { Store } from "../store.ts";

const ERROR_PAUSE_MS = 1_000;
/** A job that is handed back frees its place in a rate limit, so a limited worker looks again before the limit ends. */
const RATE_LIMIT_POLL_MS = 50;

/**
 * What a processor returns for a job that it leaves for later, neither completed nor failed. `requeue` runs once the
 * worker has stopped renewing the job's lock, and the slot fetches no other job until it has settled.
 */
export class HandBack {
  readonly requeue: () => Promise<unknown>;

  constructor(requeue: () => Promise<unknown>) {
    this.requeue = requeue;
  }
}

/** `stallReason` is given if another program's stalled check wants the job failed without being run. */
export type Processor<Data> = (job: Job<Data>, stallReason?: string) => Promise<unknown>;

/** Has BullMQ retry the job after `delayMs` if the processor throws, whatever its producer asked. False if spent. */
export function allowRetry(job: Job, attempts: number, delayMs: number): boolean {
  job.opts.attempts = Math.max(job.opts.attempts ?? 0, attempts);
  job.opts.backoff = { type: "fixed", delay: delayMs };
  return job.attemptsMade + 1 < job.opts.attempts;
}

/** A BullMQ worker that passes every job to its processor, and outlasts a full, restarting or read-only Redis. */
export class QueueWorker<Data> extends Worker<Data> {
  private readonly stallReasons: WeakMap<Job<Data>, string>;

  constructor(store: Store, queueName: string, processor: Processor<Data>, options: Partial<WorkerOptions>) {
    const stallReasons = new WeakMap<Job<Data>, string>();
    super(queueName, (job) => processor(job, stallReasons.get(job)), {
      connection: store.redis,
      prefix: store.prefix,
      autorun: false,
      skipVersionCheck: true,
      // Past this count BullMQ fails a job without calling the processor, which must give it its result.
      maxStalledCount: 1_000_000,
      runRetryDelay: ERROR_PAUSE_MS,
      maximumRateLimitDelay: RATE_LIMIT_POLL_MS,
      ...options,
    });
    this.stallReasons = stallReasons;
  }

  start(): void {
    this.run().catch((error) => this.emit("error", error));
  }

  /** Ends the worker's own connection and its lock renewal. `close` waits for Redis first, which may never answer. */
  abandon(): void {
    Promise.all([this.lockManager.close(), this.getBackend().close(true)]).catch(() => {});
  }

  override async processJob(job: Job<Data>, token: string, mayFetch?: () => boolean): Promise<Job<Data> | undefined> {
    // BullMQ would fail a job with this mark without calling the processor.
    if (job.deferredFailure) this.stallReasons.set(job, job.deferredFailure);
    job.deferredFailure = "";
    const next: unknown = await super.processJob(job, token, mayFetch);
    if (!(next instanceof HandBack)) return next as Job<Data> | undefined;
    // If Redis refuses, the lock lapses and the job comes back as a stalled one.
    await next.requeue().catch((error) => this.emit("error", error));
    return undefined;
  }

  /** BullMQ's `processJob` returns what this does: normally the next job. */
  protected override handleCompleted(
    result: unknown,
    job: Job<Data>,
    token: string,
    mayFetch?: () => boolean,
  ): Promise<Job<Data>> {
    if (result instanceof HandBack) return Promise.resolve(result as never);
    return super.handleCompleted(result, job, token, mayFetch);
  }

  /** At maxmemory a fetch fails at once, and BullMQ would repeat it without a pause. */
  protected override async moveToActive(token: string, name?: string): Promise<Job<Data>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await sleep(ERROR_PAUSE_MS);
      throw error;
    }
  }

  /** BullMQ cannot fetch a job whose data is not JSON, and gives no timestamp to one whose key was deleted. */
  protected override createJob(stored: JobJson, jobId: string): Job<Data> {
    const json = { ...stored, timestamp: stored.timestamp || 0 };
    try {
      return super.createJob(json, jobId);
    } catch {
      return super.createJob({ ...json, data: JSON.stringify({ payload: json.data }) }, jobId);
    }
  }
}
