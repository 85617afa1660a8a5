import { BULLMQ_LUA } from "../lua/bullmq.ts";
import { defineScript } from "../lua/script.ts";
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

const peek = defineScript<number>(
  "peek",
  `${BULLMQ_LUA}
  local most = tonumber(ARGV[1])
  local count = call("LLEN", jobs .. "wait") + #dueJobs(jobs, 1)
  local line = call("ZRANGE", jobs .. "prioritized", 0, most - 1)
  for _, id in ipairs(line) do
    if call("HGET", jobs .. id, "heavy") == "1" then return count end
    count = count + 1
  end
  return #line == 0 and most or count`,
);

/** How many jobs can be fetched before the first one known to be heavy; at least `most` if there is none. */
export function countJobsBeforeHeavy(store: Store, most: number): Promise<number> {
  return peek(store, most);
}
