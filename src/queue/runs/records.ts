import { z } from "zod";
import type { Evaluation } from "../../pipeline/calculate.ts";
import type { LegacyResult, Result } from "../../pipeline/result.ts";
import { isUnavailable } from "../errors.ts";
import type { Store } from "../store.ts";
import { type RunTexts, unpackRun } from "./packing/index.ts";
import { readStoredRuns } from "./stored.ts";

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
  /** The job is being retried, so this result will be replaced. */
  reopened: boolean;
}

/**
 * What to do about an id that Redis does not know. It may be a job that has not ended, or a run that only the archive
 * has.
 */
type UnknownIds = "requireArchive" | "archiveIfUp" | "redisOnly";

interface Found {
  texts: RunTexts;
  reopened: boolean;
}

async function readTexts(
  store: Store,
  ids: string[],
  unknownIds: UnknownIds,
  entryOnly = false,
): Promise<(Found | undefined)[]> {
  const stored = await readStoredRuns(store, ids, entryOnly);
  const isOnlyInArchive = (at: number): boolean => !!stored[at] && !stored[at].texts && !stored[at].packed;
  const asked = [...ids.keys()].filter((at) => isOnlyInArchive(at) || (!stored[at] && unknownIds !== "redisOnly"));
  const archived = new Map<number, Buffer | undefined>();
  if (store.archive && asked.length > 0) {
    try {
      const packed = await store.archive.read(asked.map((at) => ids[at]));
      for (const [index, at] of asked.entries()) archived.set(at, packed[index]);
    } catch (error) {
      if (!isUnavailable(error) || unknownIds !== "archiveIfUp" || asked.some(isOnlyInArchive)) throw error;
    }
  }
  return stored.map((run, at) => {
    const packed = run?.packed ?? archived.get(at);
    const texts = run?.texts ?? (packed && unpackRun(packed, entryOnly));
    return texts && { texts, reopened: run?.reopened ?? false };
  });
}

export function parseRun({ entry, result, standard }: RunTexts, reopened = false): Run {
  const output = JSON.parse(result);
  return { entry: JSON.parse(entry), output, result: standard ? JSON.parse(standard) : output, reopened };
}

const toRun = (found: Found | undefined): Run | undefined => found && parseRun(found.texts, found.reopened);

/** The run of a job that was just submitted, if it has ended. Cheap enough to poll. */
export async function readRun(store: Store, runId: string): Promise<Run | undefined> {
  return toRun((await readTexts(store, [runId], "redisOnly"))[0]);
}

/** A run of any age, from Redis or the archive. */
export async function findRun(store: Store, runId: string): Promise<Run | undefined> {
  return toRun((await readTexts(store, [runId], "requireArchive"))[0]);
}

/** The runs of jobs that may not all have ended, in the order of `runIds`. */
export async function readRuns(store: Store, runIds: string[]): Promise<(Run | undefined)[]> {
  return (await readTexts(store, runIds, "archiveIfUp")).map(toRun);
}

export async function readRunEntries(store: Store, runIds: string[]): Promise<(RunEntry | undefined)[]> {
  return (await readTexts(store, runIds, "archiveIfUp", true)).map((found) => found && JSON.parse(found.texts.entry));
}

export async function readObserved(store: Store, runId: string): Promise<Evaluation["observed"]> {
  const [found] = await readTexts(store, [runId], "requireArchive");
  return JSON.parse(found?.texts.observed || "null");
}
