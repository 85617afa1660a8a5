import { endRemovedJobs } from "./batches/control.ts";
import { BULLMQ_LUA } from "./bullmq/job-storage.ts";
import { isOutOfMemory } from "./errors.ts";
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

/** A result that a BullMQ consumer has completed is collected, and stays only for a look in the dashboard. */
const COLLECTED_RESULT_MS = 3_600_000;
const CLEAN_PAGE = 1_000;

/** Whether this process is the one to do the chore for the next `periodMs`. */
export async function claimMaintenance(store: Store, name: string, periodMs: number): Promise<boolean> {
  try {
    return (await store.redis.set(store.keys.chore(name), 1, "PX", periodMs, "NX")) === "OK";
  } catch (error) {
    // Chores free memory, so they matter most when there is none for the claim.
    if (isOutOfMemory(error)) return true;
    throw error;
  }
}

/** BullMQ trims only when another job finishes, and not at all if the producer or consumer says to keep them. */
export async function removeOldJobs(store: Store): Promise<void> {
  const { jobs, results } = store.queues;
  const sweeps = [
    [jobs, store.jobRetentionMs, "completed"],
    [jobs, store.jobRetentionMs, "failed"],
    [results, COLLECTED_RESULT_MS, "completed"],
  ] as const;
  for (const [queue, age, state] of sweeps) {
    while ((await queue.clean(age, CLEAN_PAGE, state)).length === CLEAN_PAGE);
  }
}

const findAbandoned = defineScript<string[]>(
  "find-abandoned",
  `${BULLMQ_LUA} return countUnfinished(jobs) == 0 and call("SMEMBERS", prefix .. "open-batches") or {}`,
);

/** A batch that is open although the queue is empty has had jobs removed, and would otherwise wait for ever. */
export async function closeAbandonedBatches(store: Store): Promise<void> {
  for (const batchId of await findAbandoned(store)) {
    if (await store.redis.exists(store.keys.batch(batchId))) await endRemovedJobs(store, batchId);
    else await store.redis.srem(store.keys.openBatches, batchId);
  }
}

const findUnsettled = defineScript<[scanned: number, jobIds: string[]]>(
  "find-unsettled",
  `${BULLMQ_LUA}
  local failed, unsettled = call("ZRANGEBYSCORE", jobs .. "failed", ARGV[1], "+inf", "LIMIT", ARGV[2], ${CLEAN_PAGE}), {}
  for _, id in ipairs(failed) do
    local run = call("HMGET", prefix .. "run:" .. id, "createdAt", "reopened")
    local createdAt = tonumber(call("HGET", jobs .. id, "timestamp")) or 0
    if not run[1] or run[2] or tonumber(run[1]) < createdAt then table.insert(unsettled, id) end
  end
  return { #failed, unsettled }`,
);

/** The jobs that have failed since `time` without passing through the processor, and so have no result. */
export async function findFailedWithoutResult(store: Store, time: number): Promise<string[]> {
  // Nearer the end of the retention, a missing record may only have expired.
  const since = Math.max(time, Date.now() - store.jobRetentionMs * 0.9);
  const found: string[] = [];
  for (let offset = 0; ; offset += CLEAN_PAGE) {
    const [scanned, jobIds] = await findUnsettled(store, since, offset);
    found.push(...jobIds);
    if (scanned < CLEAN_PAGE) return found;
  }
}
