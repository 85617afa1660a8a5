// A projection in the service is a name with a dataset, options and adjustments. Each calculation of it is a run.
import { z } from "zod";
import { quote } from "../../input/wording.ts";
import type { Adjustment, ProjectionOptions } from "../../projection/inputs.ts";
import { StoreError } from "../errors.ts";
import { assertReadable, isoTime, optionalIsoTime } from "../format.ts";
import type { Store } from "../store.ts";

export const runSummarySchema = z.object({
  base_month: z.string(),
  model: z.string(),
  flagged: z.number().describe("Series with a flag"),
  left_out: z.number(),
  revised: z.number().nullable().describe("Series revised since the run before; null for a first run"),
});
export type RunSummary = z.infer<typeof runSummarySchema>;

export const projectionRunSchema = z.object({
  run_id: z.string(),
  projection: z.string(),
  state: z.enum(["running", "finished", "failed", "cancelled"]),
  dataset: z.object({ name: z.string(), version: z.number() }),
  total: z.number().describe("Series in all"),
  done: z.number(),
  progress: z.number().describe("From 0 to 1"),
  error: z.string().nullable(),
  schedule: z.string().nullable(),
  adjustments_version: z.number().nullable().describe("The version of the adjustments that its figures have"),
  summary: runSummarySchema.nullable(),
  created_at: z.string(),
  finished_at: z.string().nullable(),
});
export type ProjectionRun = z.infer<typeof projectionRunSchema>;

/** The options that a projection keeps from run to run. A base date is not one, or nightly runs would stand still. */
export type KeptOptions = Pick<ProjectionOptions, "model" | "select" | "exclude" | "hierarchy">;

export interface ProjectionRecord {
  name: string;
  dataset: string;
  options: KeptOptions;
  /** Each names its series by its real name. */
  adjustments: Adjustment[];
  /** Rises with each change of the adjustments, so that a change made on old ones can be refused. */
  version: number;
  latestRunId: string;
  /** The newest finished run, which pages show and adjustments change. */
  currentRunId?: string;
  /** The run in progress has other settings than the current one, which the projection gets back if it stops. */
  isChanging: boolean;
  /** The idempotency key of the last start that had one, and the run that it made. */
  lastStart?: { key: string; runId: string };
}

export function unknownProjection(name: string): StoreError {
  return new StoreError("not_found", `There is no projection ${quote(name)}.`);
}

export async function findProjection(store: Store, name: string): Promise<ProjectionRecord | undefined> {
  const fields = await store.redis.hgetall(store.keys.projection(name));
  if (!fields.dataset) return undefined;
  assertReadable(fields.format, `Projection ${name}`);
  return {
    name,
    dataset: fields.dataset,
    options: JSON.parse(fields.options),
    adjustments: JSON.parse(fields.adjustments),
    version: Number(fields.version),
    latestRunId: fields.latest,
    currentRunId: fields.current,
    isChanging: fields.formerOptions !== undefined,
    lastStart: fields.startKey ? { key: fields.startKey, runId: fields.startRun } : undefined,
  };
}

export async function readProjection(store: Store, name: string): Promise<ProjectionRecord> {
  const record = await findProjection(store, name);
  if (!record) throw unknownProjection(name);
  return record;
}

export async function findProjectionRun(store: Store, runId: string): Promise<ProjectionRun | undefined> {
  const fields = await store.redis.hgetall(store.keys.projectionRun(runId));
  if (!fields.state) return undefined;
  assertReadable(fields.format, `Projection run ${runId}`);
  const [total, done] = [Number(fields.total), Number(fields.done)];
  return {
    run_id: runId,
    projection: fields.projection,
    state: fields.state as ProjectionRun["state"],
    dataset: { name: fields.dataset, version: Number(fields.datasetVersion) },
    total,
    done,
    progress: done / total,
    error: fields.error ?? null,
    schedule: fields.schedule || null,
    adjustments_version: fields.version ? Number(fields.version) : null,
    summary: fields.summary ? JSON.parse(fields.summary) : null,
    created_at: isoTime(fields.createdAt),
    finished_at: optionalIsoTime(fields.finishedAt),
  };
}

export async function readProjectionRun(store: Store, name: string, runId: string): Promise<ProjectionRun> {
  const run = await findProjectionRun(store, runId);
  if (run?.projection === name) return run;
  throw new StoreError("not_found", `Projection ${quote(name)} has no run ${quote(runId)}, or the run has expired.`);
}

/** The finished run with that id, or else the current one. */
export async function readFinishedRun(store: Store, name: string, runId?: string): Promise<ProjectionRun> {
  const { currentRunId, latestRunId } = await readProjection(store, name);
  const run = await readProjectionRun(store, name, runId ?? currentRunId ?? latestRunId);
  if (run.state === "finished") return run;
  const cause = {
    running: "is still running. Try again when it has finished.",
    cancelled: "was cancelled. Start another.",
    failed: `failed: ${run.error}`,
  };
  throw new StoreError("conflict", `Run ${run.run_id} of projection ${quote(name)} ${cause[run.state]}`);
}
