import { BULLMQ_LUA } from "./bullmq/job-storage.ts";
import { StoreError } from "./errors.ts";
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

/** What a finished job leaves in Redis at most: its record and its entry on the result queue, with intervals. */
const FINISHED_JOB_BYTES = 27_000;
const WAITING_JOB_OVERHEAD_BYTES = 1_000;
/** The allocator rounds a value up by as much as a quarter. */
const ALLOCATION_FACTOR = 1.25;
/** A submission that dies holds its reservation no longer than this. */
const RESERVATION_MS = 120_000;

export interface Demand {
  bytes: number;
  jobs: number;
}

// INFO runs inside the script so that, in a cluster, it describes the node that holds our keys.
const measure = defineScript<[info: string, promised: number, uncollected: number, refusal: string]>(
  "capacity",
  `${BULLMQ_LUA}
  local need, newJobs, highWater, maxUncollected = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
  local reservation, reservations = ARGV[5], prefix .. "reservations"
  local info = redis.pcall("INFO", "memory")
  if type(info) ~= "string" then info = "" end

  local unfinished = countUnfinished(jobs)
  local promised = unfinished * ${FINISHED_JOB_BYTES}
  local held = call("HGETALL", reservations)
  for i = 1, #held, 2 do
    local bytes, expiry = string.match(held[i + 1], "(%d+):(%d+)")
    if tonumber(expiry) < now then call("HDEL", reservations, held[i])
    elseif held[i] ~= reservation then promised = promised + tonumber(bytes) end
  end
  local uncollected = countUnfinished(results) + call("ZCARD", results .. "failed") + call("LLEN", prefix .. "outbox")

  local most = tonumber(string.match(info, "maxmemory:(%d+)")) or 0
  local used = tonumber(string.match(info, "used_memory:(%d+)")) or 0
  local refusal = ""
  if most > 0 and used + promised + need > most * highWater then refusal = "memory"
  elseif newJobs > 0 and uncollected + unfinished + newJobs > maxUncollected then refusal = "uncollected"
  elseif reservation ~= "" then call("HSET", reservations, reservation, ARGV[1] .. ":" .. (now + ${RESERVATION_MS})) end
  return { info, promised, uncollected, refusal }`,
);

export interface Capacity {
  usedBytes: number;
  /** 0 where Redis has no limit. */
  maxBytes: number;
  evictionPolicy: string | undefined;
  uncollectedResults: number;
  /** Why the demand cannot be met, if it cannot. */
  refusal: string | undefined;
}

const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;

/** Whether Redis can take `demand` and still finish all accepted work. A `reservation` id holds the room. */
export async function checkCapacity(store: Store, demand: Demand, reservation = ""): Promise<Capacity> {
  const need = Math.ceil(
    demand.bytes * ALLOCATION_FACTOR + demand.jobs * (WAITING_JOB_OVERHEAD_BYTES + FINISHED_JOB_BYTES),
  );
  const [info, promised, uncollectedResults, refusal] = await measure(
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
  const reasons: Record<string, string> = {
    memory:
      `Redis is too full: it uses ${megabytes(usedBytes)} of ${megabytes(maxBytes)}, accepted jobs need ` +
      `${megabytes(promised)} more and this needs ${megabytes(need)}. ` +
      "Try again later, send less at a time, collect results or raise maxmemory.",
    uncollected:
      `${uncollectedResults} results are uncollected, and with these jobs they would pass MAX_UNCOLLECTED_RESULTS ` +
      `(${store.maxUncollectedResults}). Collect results, then try again.`,
  };
  return {
    usedBytes,
    maxBytes,
    evictionPolicy: field("maxmemory_policy"),
    uncollectedResults,
    refusal: reasons[refusal],
  };
}

export async function requireCapacity(store: Store, demand: Demand, reservation = ""): Promise<void> {
  const { refusal } = await checkCapacity(store, demand, reservation);
  if (refusal) throw new StoreError("overloaded", refusal);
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
  return requireCapacity(store, { bytes: 20_000, jobs: 1 });
}
