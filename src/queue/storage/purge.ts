import { listBatches } from "../batches/status.ts";
import { LISTED_BATCHES } from "../batches/submit.ts";
import { isUnavailable } from "../errors.ts";
import { removeOldProjectionRuns } from "../projections/retention.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { checkDatabase } from "./archiving.ts";
import { RETENTION_LUA, retentionArgument } from "./retention.ts";
import { USAGE_LUA } from "./usage.ts";

const CLEAN_PAGE = 1_000;

export interface PurgeOptions {
  olderThanMs: number;
  /** Only count. */
  dryRun?: boolean;
  /** Remove the runs from the archive too. */
  archive?: boolean;
  /** Also remove runs that wait for the archive, which loses them. */
  unarchived?: boolean;
}

export interface PurgeReport {
  dry_run: boolean;
  before: string;
  /** Removed from Redis, with the bytes that they took. */
  runs: number;
  batches: number;
  projection_runs: number;
  bytes: number;
  /** Removed from the archive. */
  archived_runs: number;
  /** Old enough, but not yet in the archive, or the archive cannot be reached to confirm it. */
  kept_unarchived: number;
  /** Old enough, but needed by a batch that finished later or can be retried. */
  kept_in_use: number;
}

const purgePage = defineScript<[cursor: string, counts: string]>(
  "purge",
  RETENTION_LUA + USAGE_LUA + readLua("./purge.lua", import.meta.url),
);

/** Whether runs go to an archive that cannot confirm that it still has them: it is down, or this process lacks its URL. */
async function isArchiveAway(store: Store): Promise<boolean> {
  if (!store.archive) return (await store.redis.hexists(store.keys.archive, "id")) === 1;
  try {
    await checkDatabase(store, store.archive);
    return false;
  } catch (error) {
    if (isUnavailable(error)) return true;
    throw error;
  }
}

/** The batches that are unfinished, or finished after `time`. Their earlier runs must stay with the later ones. */
async function batchesInUse(store: Store, time: number): Promise<string[]> {
  const later = (await listBatches(store, LISTED_BATCHES)).filter(
    ({ finished_at }) => Date.parse(finished_at ?? "") > time,
  );
  return [...(await store.redis.smembers(store.keys.openBatches)), ...later.map(({ batch_id }) => batch_id)];
}

/** Removes finished runs by age. It works in a full Redis, and leaves waiting jobs and uncollected results alone. */
export async function purgeRuns(store: Store, { olderThanMs, ...options }: PurgeOptions): Promise<PurgeReport> {
  if (options.archive && !store.archive) throw new Error("There is no archive to purge: DATABASE_URL is not set.");
  const time = Math.max(0, Date.now() - olderThanMs);
  const isAway = await isArchiveAway(store);
  const removal = { dryRun: options.dryRun, keptBatches: await batchesInUse(store, time) };
  const archivedRuns = (options.archive && (await store.archive?.removeBefore(time, removal))) || 0;
  if (!options.dryRun) await removeFinishedJobs(store, olderThanMs, (!store.archive && !isAway) || !!options.archive);

  const {
    runs: projection_runs,
    bytes,
    keptUnarchived,
  } = await removeOldProjectionRuns(store, { ...options, before: time, isArchiveAway: isAway });
  const counts = { runs: 0, batches: 0, projection_runs, bytes, kept_unarchived: keptUnarchived, kept_in_use: 0 };
  let cursor = "0";
  do {
    const [next, page] = await purgePage(
      store,
      retentionArgument(store),
      JSON.stringify({ ...options, time, isArchiveAway: isAway }),
      cursor,
    );
    for (const [name, count] of Object.entries<number>(JSON.parse(page))) counts[name as keyof typeof counts] += count;
    cursor = next;
  } while (cursor !== "0");
  return { dry_run: !!options.dryRun, before: new Date(time).toISOString(), ...counts, archived_runs: archivedRuns };
}

/** The dashboard's copies go first: a failed job that has no run would be given a second result. */
async function removeFinishedJobs(store: Store, ageMs: number, includesFailed: boolean): Promise<void> {
  for (const state of includesFailed ? (["completed", "failed"] as const) : (["completed"] as const)) {
    while ((await store.queues.jobs.clean(ageMs, CLEAN_PAGE, state)).length === CLEAN_PAGE);
  }
}
