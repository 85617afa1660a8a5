import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { PRIORITY_LUA } from "./priorities.ts";

const handBack = defineScript<null>(
  "hand-back",
  `${BULLMQ_LUA}${PRIORITY_LUA}
  local id, token = ARGV[1], ARGV[2]
  if not unlock(jobs, id, token) then return end
  local priority = tonumber(call("HGET", jobs .. id, "priority")) or 0
  if call("HGET", jobs .. id, "heavy") == "1" then
    makeWaiting(jobs, id, priority, true)
  else
    call("HSET", jobs .. id, "heavy", 1)
    makeWaiting(jobs, id, priority == 0 and grantedPriority(1, false) or math.max(priority, HEAVY_BACKLOG), false)
  end`,
);

/** Puts a heavy job that this worker has no thread for back in line, behind the light ones. It costs no attempt. */
export async function handBackHeavyJob(store: Store, jobId: string, token: string): Promise<void> {
  await handBack(store, jobId, token);
}

/** Each slot goes back to the heavy jobs once the light ones that were let past are done, so several pass for each. */
const PASSING_PER_SLOT = 4;

const clearWay = defineScript<number>(
  "clear-way",
  `${BULLMQ_LUA}${PRIORITY_LUA}
  local slots = tonumber(ARGV[1])
  local count = call("LLEN", jobs .. "wait") + #dueJobs(jobs, 1)
  local line = call("ZRANGE", jobs .. "prioritized", 0, slots - 1)
  if #line == 0 then return slots end
  for _, id in ipairs(line) do
    if call("HGET", jobs .. id, "heavy") == "1" then break end
    count = count + 1
  end
  if count > 0 then return count end

  local passing = call("ZRANGEBYSCORE", jobs .. "prioritized", LIGHT_BATCHES * PRIORITY_STEP,
    HEAVY_BACKLOG * PRIORITY_STEP - 1, "LIMIT", 0, slots * ${PASSING_PER_SLOT})
  for _, id in ipairs(passing) do
    call("ZREM", jobs .. "prioritized", id)
    call("LPUSH", jobs .. "wait", id)
  end
  return #passing`,
);

/**
 * How many jobs idle slots can fetch before the first one known to be heavy; at least `slots` if there is none.
 * If that one is next, light jobs are let past it, or a stream of small heavy requests would starve light batches.
 */
export function clearWayForLightJobs(store: Store, slots: number): Promise<number> {
  return clearWay(store, slots);
}
