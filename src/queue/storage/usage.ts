// How many bytes were added to Redis in each hour, from which room.ts estimates how long its memory will last.
import { retentionOf } from "../runs/write-run.ts";
import type { Store } from "../store.ts";

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
/** The pace is taken over this many days. */
export const PACE_DAYS = 7;
/** Older figures are dropped. With a longer retention the estimate then errs towards less room. */
const LONGEST_MEMORY_MS = 400 * DAY_MS;

function runRetentionMs(store: Store): number {
  return store.archive ? store.jobRetentionMs : Math.max(store.jobRetentionMs, store.historyRetentionMs);
}

/** What piles up from night to night, and how long it stays. A script reports more of a kind with `addUsage`. */
export const USAGE_KINDS: Record<string, (store: Store) => number> = {
  results: (store) => retentionOf(store).redisCopyMs ?? runRetentionMs(store),
  records: runRetentionMs,
  projections: (store) => store.projectionRetentionMs,
};

export const USAGE_LUA = `
local usage, thisHour = prefix .. "usage", math.floor(now / ${HOUR_MS})

local function addUsage(kind, bytes, hour)
  call("HINCRBY", usage, kind .. ":" .. (hour or thisHour), math.ceil(bytes))
end

-- Notes the room that accepted work needed at once, which has to stay free for the next night's.
local function notePeak(bytes)
  local field = "peak:" .. thisHour
  if bytes > (tonumber(call("HGET", usage, field)) or 0) then call("HSET", usage, field, math.ceil(bytes)) end
end
`;

export interface Usage {
  /** One of USAGE_KINDS, or `peak`. */
  kind: string;
  /** The start of the hour. */
  time: number;
  bytes: number;
}

/** `purgedAt` is the time up to which runs were purged: their expiry will free nothing. */
export async function readUsage(store: Store): Promise<{ hours: Usage[]; purgedAt: number }> {
  const { purgedAt = 0, ...fields } = await store.redis.hgetall(store.keys.usage);
  const hours = Object.entries(fields).map(([field, bytes]) => {
    const [kind, hour] = field.split(":");
    return { kind, time: Number(hour) * HOUR_MS, bytes: Number(bytes) };
  });
  return { hours, purgedAt: Number(purgedAt) };
}

export async function dropOldUsage(store: Store): Promise<void> {
  const keptMs = (kind: string): number =>
    DAY_MS + Math.max(PACE_DAYS * DAY_MS, Math.min(USAGE_KINDS[kind]?.(store) ?? 0, LONGEST_MEMORY_MS));
  const old = (await readUsage(store)).hours.filter(({ kind, time }) => time < Date.now() - keptMs(kind));
  if (old.length > 0)
    await store.redis.hdel(store.keys.usage, ...old.map(({ kind, time }) => `${kind}:${time / HOUR_MS}`));
}
