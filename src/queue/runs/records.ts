import { z } from "zod";
import type { Evaluation } from "../../pipeline/calculate.ts";
import type { LegacyResult, Result } from "../../pipeline/result.ts";
import { assertReadable } from "../format.ts";
import type { Store } from "../store.ts";

/** What is recorded of a finished job beside its result. */
export const runEntrySchema = z.object({
  job_id: z.string(),
  batch_id: z.string().nullable(),
  predictor_id: z.number().nullable(),
  model_name: z.string().nullable(),
  outcome: z.string().nullable(),
  base_date: z.number().nullable(),
  dataset: z.object({ name: z.string(), version: z.number() }).nullable(),
  status: z.enum(["completed", "failed"]),
  final_score: z.number().nullable(),
  error_code: z.string().nullable(),
  submitted_at: z.string(),
  started_at: z.string().nullable(),
  finished_at: z.string(),
  attempts: z.number(),
  worker: z.string().nullable(),
  timings_ms: z.record(z.string(), z.number()),
});
export type RunEntry = z.infer<typeof runEntrySchema>;

export interface Run {
  entry: RunEntry;
  /** The result as it was delivered. */
  output: Result | LegacyResult;
  /** The result in the standard format. */
  result: Result;
  /** The job is being retried, so this result is not its last word. */
  reopened: boolean;
}

export async function readRun(store: Store, runId: string): Promise<Run | undefined> {
  const key = store.keys.run(runId);
  const [format, entry, delivered, standard, reopened] = await store.redis.hmget(
    key,
    ...["format", "entry", "result", "standard", "reopened"],
  );
  if (!entry || !delivered) return undefined;
  assertReadable(format, `Job ${runId}`);
  const output = JSON.parse(delivered);
  return { entry: JSON.parse(entry), output, result: standard ? JSON.parse(standard) : output, reopened: !!reopened };
}

export async function readRunEntry(store: Store, runId: string): Promise<RunEntry | undefined> {
  const [format, entry] = await store.redis.hmget(store.keys.run(runId), "format", "entry");
  assertReadable(format, `Job ${runId}`);
  return entry ? JSON.parse(entry) : undefined;
}

export async function readObserved(store: Store, runId: string): Promise<Evaluation["observed"]> {
  return JSON.parse((await store.redis.hget(store.keys.run(runId), "observed")) ?? "null");
}
