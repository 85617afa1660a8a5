import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";

const take = defineScript<number>(
  "last-chance",
  `${BULLMQ_LUA}
  local id, stalls, maxStalls = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
  -- If the job has already ended with this many stalls, only an operator can have started it again.
  if stalls > maxStalls and tonumber(call("HGET", prefix .. "run:" .. id, "stalls")) ~= stalls then
    local takenAt = tonumber(call("HGET", jobs .. id, "lastChance"))
    if maxStalls == 0 or (takenAt and takenAt < stalls) then return 0 end
  end
  -- Deleting first lets a full Redis take the write.
  call("HDEL", jobs .. id, "lastChance")
  if call("EXISTS", jobs .. id) == 1 then call("HSET", jobs .. id, "lastChance", stalls) end
  return 1`,
);

/** Notes that a job starts the last run that its stalls allow. False if it has stalled in that run already. */
export async function takeLastChance(store: Store, jobId: string, stalls: number, maxStalls: number): Promise<boolean> {
  return (await take(store, jobId, stalls, maxStalls)) === 1;
}
