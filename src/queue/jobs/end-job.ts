import type { Failure } from "../../pipeline/result.ts";
import { isoTime, optionalIsoTime } from "../format.ts";
import { metricIncrements } from "../metrics.ts";
import type { RunEntry } from "../runs/records.ts";
import { retentionOf } from "../runs/write-run.ts";
import type { Store } from "../store.ts";
import { endJobScript } from "./end-job-script.ts";
import { type DatasetPin, type Delivery, jobName } from "./job-data.ts";
import type { JobResult } from "./job-result.ts";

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
}

/** Ends a job, at most once. Gives the failure that stands for it, which may be an earlier run's, or nothing. */
export async function endJob(store: Store, attempt: Attempt, jobResult: JobResult): Promise<Failure | undefined> {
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
    status: errorCode === "cancelled" ? "cancelled" : errorCode ? "failed" : "succeeded",
    createdAt: attempt.createdAt,
    stalls: attempt.stalls,
    predictorId: String(label.predictorId ?? ""),
    batch: attempt.batchId,
    deliver: attempt.deliver,
    retentionMs: store.jobRetentionMs,
    retention: retentionOf(store),
    metrics: metricIncrements(jobResult),
  };
  const failure = await endJobScript(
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
  return failure ? JSON.parse(failure) : undefined;
}
