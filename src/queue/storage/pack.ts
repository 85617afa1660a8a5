import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { packRun } from "../runs/packing/index.ts";
import type { StoredRun } from "../runs/stored.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { claimRuns } from "./backlog.ts";
import { RETENTION_LUA, retentionArgument } from "./retention.ts";
import { USAGE_LUA } from "./usage.ts";

/** While jobs wait, packing is put off this long, so that a short burst of them has the worker to itself. */
const BUSY_DELAY_MS = 45_000;

const save = defineScript<null>("save-packed", RETENTION_LUA + USAGE_LUA + readLua("./pack.lua", import.meta.url));
const countJobs = defineScript<number>("count-jobs", `${BULLMQ_LUA} return countUnfinished(jobs)`);

/** Packs those of the runs that are not packed yet, in Redis too, and gives the packed form of each. */
export async function packRuns(store: Store, runs: StoredRun[]): Promise<Buffer[]> {
  const packed = runs.map((run) => (run.texts ? packRun(run.texts) : (run.packed as Buffer)));
  const fields = runs.flatMap(({ id, endedAt, texts }, at) => (texts ? [id, endedAt, packed[at]] : []));
  if (fields.length > 0) await save(store, retentionArgument(store), ...fields);
  return packed;
}

/** Packs the next page of finished runs. True if there may be more. */
export async function packPage(store: Store): Promise<boolean> {
  if ((await store.redis.exists(store.keys.unpackedRuns)) === 0) return false;
  const { runs, hasMore } = await claimRuns(store, "unpacked", (await countJobs(store)) > 0 ? BUSY_DELAY_MS : 0);
  await packRuns(store, runs);
  return hasMore;
}
