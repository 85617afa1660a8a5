import { BULLMQ_LUA } from "./bullmq/job-storage.ts";
import { StoreError } from "./errors.ts";
import { defineScript, readLua } from "./script.ts";
import { USAGE_LUA } from "./storage/usage.ts";
import type { Store } from "./store.ts";

/** The most that a job takes just after it ends: its run, not packed yet, and its result on the result queue. */
const FINISHED_JOB_BYTES = 27_000;
const WAITING_JOB_OVERHEAD_BYTES = 1_250;
/** The allocator rounds a value up by as much as a quarter. */
export const ALLOCATION_FACTOR = 1.25;

export interface Demand {
  bytes: number;
  jobs: number;
}

export const ORDINARY_REQUEST: Demand = { bytes: 20_000, jobs: 1 };

type RefusalCause = "writes" | "memory" | "uncollected";

const measure = defineScript<
  [info: string, promised: number, uncollected: number, cause: RefusalCause | "", writeError: string]
>(
  "capacity",
  `${BULLMQ_LUA}${USAGE_LUA}
  local FINISHED_JOB_BYTES = ${FINISHED_JOB_BYTES}
  ${readLua("./capacity.lua", import.meta.url)}`,
);

export interface Capacity {
  usedBytes: number;
  /** 0 where Redis has no limit. */
  maxBytes: number;
  /** The memory of Redis's machine; 0 if unknown. */
  machineBytes: number;
  evictionPolicy: string | undefined;
  uncollectedResults: number;
  /** Why the demand cannot be met, if it cannot. */
  refusal: { cause: RefusalCause; message: string } | undefined;
}

export function formatBytes(bytes: number): string {
  if (bytes < 2 ** 20) return `${(bytes / 2 ** 10).toFixed(1)} KB`;
  return bytes < 2 ** 30 ? `${(bytes / 2 ** 20).toFixed(1)} MB` : `${(bytes / 2 ** 30).toFixed(2)} GB`;
}

/** Whether Redis can take `demand` and still finish all accepted work. A `reservation` id holds the room. */
export async function checkCapacity(store: Store, demand: Demand, reservation = ""): Promise<Capacity> {
  const need = Math.ceil(
    demand.bytes * ALLOCATION_FACTOR + demand.jobs * (WAITING_JOB_OVERHEAD_BYTES + FINISHED_JOB_BYTES),
  );
  const [info, promised, uncollectedResults, cause, writeError] = await measure(
    store,
    need,
    demand.jobs,
    store.memoryHighWater,
    store.maxUncollectedResults,
    reservation,
  );
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
  const usedBytes = Number(field("used_memory") ?? 0);
  const maxBytes = Number(field("maxmemory") ?? 0);
  const messages: Record<RefusalCause, string> = {
    writes: `Redis refuses writes: ${writeError}`,
    memory:
      `Redis is too full: it uses ${formatBytes(usedBytes)} of ${formatBytes(maxBytes)}, accepted jobs need ` +
      `${formatBytes(promised)} more and this needs ${formatBytes(need)}. ` +
      'Try again later, send less at a time, collect results, run "calc-engine purge" or raise maxmemory.',
    uncollected:
      `${uncollectedResults} results are uncollected, and with these jobs they would pass MAX_UNCOLLECTED_RESULTS ` +
      `(${store.maxUncollectedResults}). Collect results, then try again.`,
  };
  return {
    usedBytes,
    maxBytes,
    machineBytes: Number(field("total_system_memory") ?? 0),
    evictionPolicy: field("maxmemory_policy"),
    uncollectedResults,
    refusal: cause ? { cause, message: messages[cause] } : undefined,
  };
}

export async function requireCapacity(store: Store, demand: Demand, reservation = ""): Promise<void> {
  const { refusal } = await checkCapacity(store, demand, reservation);
  if (!refusal) return;
  // After a failover, only a new connection finds the new master. This write fails, and that makes the client reconnect.
  if (refusal.cause === "writes") await store.redis.del(store.keys.nothing).catch(() => {});
  throw new StoreError(refusal.cause === "writes" ? "unavailable" : "overloaded", refusal.message);
}

export async function releaseReservation(store: Store, reservation: string): Promise<void> {
  await store.redis.hdel(store.keys.reservations, reservation);
}

/** Throws unless Redis answers. Not PING, which in a cluster may go to a node that holds none of our keys. */
export async function requireHealthy(store: Store): Promise<void> {
  await store.redis.exists(store.keys.metrics);
}

/** Throws unless an ordinary request would be accepted. */
export function requireReady(store: Store): Promise<void> {
  return requireCapacity(store, ORDINARY_REQUEST);
}
