import type { Leaderboard, SearchPart, SearchPlan } from "../../search/schemas.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { requireCapacity } from "../capacity.ts";
import { FORMAT_VERSION } from "../format.ts";
import { newId } from "../ids.ts";
import type { DatasetPin } from "../jobs/job-data.ts";
import { QUEUE_NAMES } from "../keys.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { getSearch, type SearchStatus } from "./records.ts";

const LISTED_SEARCHES = 1_000;
/** The memory of a part's job and of the best sets that it reports. */
const PART_BYTES = 8_000;

export interface SearchJobData {
  format: number;
  search: string;
  part: number;
}

const SEARCH_LUA = `${BULLMQ_LUA}
local searches = prefix .. "${QUEUE_NAMES.searches}:"
local id, retentionMs = ARGV[1], ARGV[2]
local search, parts = prefix .. "search:" .. id, prefix .. "search-parts:" .. id
`;

// A part's number is its priority, so a new search takes turns with a long one instead of waiting for it.
const start = defineScript<null>(
  "start-search",
  `${SEARCH_LUA}
  if call("EXISTS", search) == 1 then return end
  call("HSET", search, "format", ${FORMAT_VERSION}, "state", "running", "createdAt", now, "partsDone", 0,
    "parts", ARGV[3], "plan", ARGV[4], "pin", ARGV[5])
  call("PEXPIRE", search, retentionMs)
  for part = 0, ARGV[3] - 1 do
    storeJob(searches, id .. "-" .. part, ARGV[6], cjson.encode({ format = ${FORMAT_VERSION}, search = id, part = part }), false)
    makeWaiting(searches, id .. "-" .. part, part + 1, false)
  end
  call("LPUSH", prefix .. "searches", id)
  call("LTRIM", prefix .. "searches", 0, ${LISTED_SEARCHES - 1})`,
);

export async function startSearch(store: Store, plan: SearchPlan, pin: DatasetPin): Promise<SearchStatus> {
  await requireCapacity(store, { bytes: plan.parts * PART_BYTES, jobs: 0 });
  const id = newId("s");
  const name = `${plan.model_name} search for ${plan.outcome}`;
  await start(store, id, store.jobRetentionMs, plan.parts, JSON.stringify(plan), JSON.stringify(pin), name);
  return getSearch(store, id);
}

const addPart = defineScript<string[] | null>(
  "add-search-part",
  `${SEARCH_LUA}
  if call("HGET", search, "state") ~= "running" then return false end
  call("HSET", parts, ARGV[3], ARGV[4])
  call("HSET", search, "partsDone", call("HLEN", parts))
  call("HSETNX", search, "firstPartAt", now)
  call("PEXPIRE", search, retentionMs)
  call("PEXPIRE", parts, retentionMs)
  return call("HLEN", parts) == tonumber(call("HGET", search, "parts")) and call("HVALS", parts)`,
);

/** Gives all the parts if this was the last, also when it is recorded again after a crash. */
export async function recordSearchPart(
  store: Store,
  searchId: string,
  part: SearchPart,
): Promise<SearchPart[] | undefined> {
  const all = await addPart(store, searchId, store.jobRetentionMs, part.index, JSON.stringify(part));
  return all?.map((json) => JSON.parse(json));
}

const end = defineScript<null>(
  "end-search",
  `${SEARCH_LUA}
  if call("HGET", search, "state") ~= "running" then return end
  call("DEL", parts)
  call("HSET", search, "finishedAt", now, "state", unpack(ARGV, 3))
  call("PEXPIRE", search, retentionMs)
  for part = 0, call("HGET", search, "parts") - 1 do
    local state = takeQueued(searches, id .. "-" .. part)
    if state then removeJob(searches, id .. "-" .. part, state) end
  end`,
);

export async function completeSearch(store: Store, searchId: string, leaderboard: Leaderboard): Promise<void> {
  await end(store, searchId, store.jobRetentionMs, "finished", "leaderboard", JSON.stringify(leaderboard));
}

export async function failSearch(store: Store, searchId: string, error: string): Promise<void> {
  await end(store, searchId, store.jobRetentionMs, "failed", "error", error);
}

export async function cancelSearch(store: Store, searchId: string): Promise<SearchStatus> {
  await end(store, searchId, store.jobRetentionMs, "cancelled");
  return getSearch(store, searchId);
}

const findAbandoned = defineScript<string[]>(
  "find-abandoned-searches",
  `${BULLMQ_LUA}
  local found = {}
  if countUnfinished(prefix .. "${QUEUE_NAMES.searches}:") > 0 then return found end
  for _, id in ipairs(call("LRANGE", prefix .. "searches", 0, -1)) do
    if call("HGET", prefix .. "search:" .. id, "state") == "running" then table.insert(found, id) end
  end
  return found`,
);

/** A search that is running although its queue is empty has had parts removed, and would otherwise never end. */
export async function failAbandonedSearches(store: Store): Promise<void> {
  for (const searchId of await findAbandoned(store)) {
    await failSearch(store, searchId, "Parts of the search were removed from the queue. Start it again.");
  }
}
