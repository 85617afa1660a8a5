import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { PRIORITY_LUA } from "./priorities.ts";

const HEAVY_LUA = BULLMQ_LUA + PRIORITY_LUA + readLua("./heavy-scheduling.lua", import.meta.url);

const requeue = defineScript<null>("hand-back", `${HEAVY_LUA} requeueHeavyJob(ARGV[1], ARGV[2])`);
const countLight = defineScript<number>(
  "count-light-jobs",
  `${HEAVY_LUA} return countLightJobsAhead(tonumber(ARGV[1]))`,
);

/** Queues a heavy job again that its worker has no thread for. That costs no attempt and no place in a rate limit. */
export async function requeueHeavyJob(store: Store, jobId: string, token: string): Promise<void> {
  await requeue(store, jobId, token);
}

/**
 * How many jobs can be fetched before the first one known to be heavy, or `slots` if no job has a priority.
 * If a heavy job is next, light jobs are moved ahead of it, or a stream of small heavy requests would hold up light
 * batches for ever.
 */
export function countLightJobsAhead(store: Store, slots: number): Promise<number> {
  return countLight(store, slots);
}
