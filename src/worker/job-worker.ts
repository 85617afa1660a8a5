import { type Job, UnrecoverableError } from "bullmq";
import pLimit from "p-limit";
import { describePayload } from "../pipeline/describe.ts";
import { messageOf } from "../queue/errors.ts";
import { handBackHeavyJob } from "../queue/jobs/heavy-scheduling.ts";
import { type Envelope, type JobData, readEnvelope } from "../queue/jobs/job-data.ts";
import { takeLastChance } from "../queue/jobs/stalls.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import { type Calculated, calculateJob, failedByQueue, failJob } from "./calculation.ts";
import { recordResult } from "./ending.ts";
import { HeavyGate, NoHeavyThread } from "./heavy-gate.ts";
import type { WorkerContext } from "./options.ts";
import { grantRetry, NO_NEXT_JOB, SturdyWorker } from "./sturdy-worker.ts";
import { ShutdownError, TimeLimitError } from "./thread-pool.ts";

type CalcJob = Job<JobData>;

/** Takes jobs from `calc-jobs` and sees that each ends in one result. */
export class JobWorker extends SturdyWorker<JobData> {
  private readonly context: WorkerContext;
  private readonly gate: HeavyGate;
  private readonly handedBack = new WeakSet<CalcJob>();
  private readonly deferredFailures = new WeakMap<CalcJob, string>();
  private readonly inTurn = pLimit(1);

  constructor(context: WorkerContext) {
    const { options, store } = context;
    const age = Math.ceil(store.jobRetentionMs / 1000);
    super(QUEUE_NAMES.jobs, (job) => this.runJob(job), context, {
      // Some slots must be left for light jobs when every heavy thread is taken.
      concurrency: Math.max(options.concurrency, options.threads + 1),
      removeOnComplete: { count: options.keepCompleted, age },
      removeOnFail: { count: options.keepFailed, age },
    });
    this.context = context;
    this.gate = new HeavyGate(store, options.threads);
    this.once("closing", () => this.gate.release());
  }

  private runJob(job: CalcJob): Promise<unknown> {
    const { store, options } = this.context;
    const stalls = job.stalledCounter;
    const reason = this.deferredFailures.get(job);
    if (reason) return this.finish(job, failedByQueue(store, job, reason));
    if (stalls === 0 || stalls < options.maxStalls) return this.finish(job);
    // A crash stalls every job that the worker holds. Last runs go one at a time, so only the one that ran is blamed.
    return this.inTurn(async () => {
      if (await takeLastChance(store, String(job.id), stalls, options.maxStalls)) return this.finish(job);
      const message = `The job lost its worker ${stalls} times. Look for crashes in the workers' logs, then retry it.`;
      return this.finish(job, failJob(store, job, "stalled", message));
    });
  }

  /** Calculates the job, unless its result is `known`, and ends it. */
  private async finish(job: CalcJob, known?: Calculated): Promise<unknown> {
    const envelope = readEnvelope(String(job.id), job.data);
    const calculated = known ?? (await this.attempt(job, envelope));
    const failure = await recordResult(this.context, "worker", job, envelope, calculated);
    if (failure)
      throw Object.assign(new UnrecoverableError(`${failure.error_code}: ${failure.error}`), { stack: undefined });
    // BullMQ copies this into its events stream, so it is small.
    return { final_score: calculated.jobResult.finalScore };
  }

  private async attempt(job: CalcJob, envelope: Envelope | undefined): Promise<Calculated> {
    const { store, options, log } = this.context;
    try {
      return await calculateJob(this.context, this.gate, job, envelope);
    } catch (error) {
      if (error instanceof NoHeavyThread || error instanceof ShutdownError) throw error;
      const [attempt, reason] = [job.attemptsMade + 1, messageOf(error)];
      log.warn(
        { job_id: job.id, predictor_id: describePayload(job.data?.payload).predictorId, attempt, reason },
        "attempt failed",
      );
      if (grantRetry(job, options)) throw error;
      return error instanceof TimeLimitError
        ? failJob(store, job, "timeout", `${reason} (attempt ${attempt}). Raise JOB_TIMEOUT_SECONDS, then retry it.`)
        : failJob(store, job, "internal", `The calculation broke off (attempt ${attempt}): ${reason}`);
    }
  }

  protected override async handleFailed(
    error: Error,
    job: CalcJob,
    token: string,
    mayFetch?: () => boolean,
  ): Promise<CalcJob> {
    if (!(error instanceof NoHeavyThread)) return super.handleFailed(error, job, token, mayFetch);
    this.handedBack.add(job);
    return NO_NEXT_JOB;
  }

  /** The slot parks only here, once BullMQ has stopped renewing the lock of the job that it gives up. */
  override async processJob(job: CalcJob, token: string, mayFetch?: () => boolean): Promise<CalcJob | undefined> {
    // Another program's stalled check has condemned the job, which BullMQ would fail without the processor.
    if (job.deferredFailure) this.deferredFailures.set(job, job.deferredFailure);
    job.deferredFailure = "";
    const next = await super.processJob(job, token, mayFetch);
    if (!this.handedBack.has(job)) return next ?? undefined;
    // If Redis refuses, the job comes back as a stalled one.
    await handBackHeavyJob(this.context.store, String(job.id), token).catch((error) => this.emit("error", error));
    await this.gate.park();
    return undefined;
  }
}
