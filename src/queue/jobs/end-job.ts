import type { Failure } from "../../pipeline/result.ts";
import { BATCH_LUA, STORED_COMPLETED } from "../batches/lua.ts";
import { isoTime, optionalIsoTime } from "../format.ts";
import { metricIncrements } from "../metrics.ts";
import { PUBLISH_LUA } from "../results/publish.ts";
import type { RunEntry } from "../runs/records.ts";
import { retentionOf } from "../runs/write-run.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { JOB_ENDING_LUA } from "./ending.ts";
import { type DatasetPin, type Delivery, jobName } from "./job-data.ts";
import type { JobResult } from "./job-result.ts";

const endJobScript = defineScript<[status: Ending["status"], failure: string | null]>(
  "end-job",
  JOB_ENDING_LUA + BATCH_LUA + PUBLISH_LUA + readLua("./end-job.lua", import.meta.url),
);

/** The job that a result belongs to, and who ends it. */
export interface Attempt {
  source: "worker" | "reconciler" | "cancel";
  jobId: string;
  batchId: string | undefined;
  deliver: Delivery;
  dataset?: DatasetPin;
  createdAt: number;
  startedAt?: number;
  attempts: number;
  stalls: number;
  /** The lock's token, which tells a repeated command from a new run. */
  token?: string;
  worker?: string;
  /** For a cancellation: what BullMQ's listeners are told. */
  failedReason?: string;
}

export interface Ending {
  /**
   * - `recorded`: this result is the job's.
   * - `repeated`: the job had ended already, and keeps its result.
   * - `skipped`: the job is no longer the caller's to end.
   */
  status: "recorded" | "repeated" | "skipped";
  /** The job's result, if that is a failure. */
  failure?: Failure;
}

/** Records a job's result, counts it in its batch and publishes it: all in one step, and at most once. */
export async function endJob(store: Store, attempt: Attempt, jobResult: JobResult): Promise<Ending> {
  const { label, errorCode } = jobResult;
  const entry: RunEntry = {
    job_id: attempt.jobId,
    batch_id: attempt.batchId ?? null,
    predictor_id: label.predictorId,
    model_name: label.model,
    outcome: label.outcome,
    base_date: jobResult.baseDate,
    dataset: attempt.dataset ? { name: attempt.dataset.name, version: attempt.dataset.version } : null,
    status: errorCode ? "failed" : "completed",
    final_score: jobResult.finalScore,
    error_code: errorCode,
    submitted_at: isoTime(attempt.createdAt),
    started_at: optionalIsoTime(attempt.startedAt),
    finished_at: isoTime(Date.now()),
    attempts: attempt.attempts,
    worker: attempt.worker ?? null,
    timings_ms: jobResult.timings,
  };
  const facts = {
    status: errorCode === "cancelled" ? "cancelled" : errorCode ? "failed" : STORED_COMPLETED,
    createdAt: attempt.createdAt,
    stalls: attempt.stalls,
    predictorId: String(label.predictorId ?? ""),
    batch: attempt.batchId,
    deliver: attempt.deliver,
    failedReason: attempt.failedReason,
    retentionMs: store.jobRetentionMs,
    retention: retentionOf(store),
    metrics: metricIncrements(jobResult),
  };
  const [status, failure] = await endJobScript(
    store,
    attempt.jobId,
    attempt.source,
    attempt.token ?? "",
    jobName(label),
    JSON.stringify(entry),
    jobResult.resultJson,
    jobResult.standardJson,
    jobResult.observedJson,
    JSON.stringify(facts),
  );
  return { status, failure: failure ? JSON.parse(failure) : undefined };
}
