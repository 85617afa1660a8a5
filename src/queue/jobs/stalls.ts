import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { JOB_ENDING_LUA } from "./ending.ts";

// The job's field "lastChance" holds its count of stalls when its last run began.
const claim = defineScript<number>(
  "claim-last-run",
  `${JOB_ENDING_LUA}
  local id, stalls, maxStalls = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3])
  local run = readRunState(id)
  -- If the job has already ended with this many stalls, an operator has retried it, and it may run.
  if stalls > maxStalls and not (run and run.stalls == stalls) then
    local stallsAtLastRun = tonumber(readOwnField(jobs, id, "lastChance"))
    if maxStalls == 0 or (stallsAtLastRun and stallsAtLastRun < stalls) then return 0 end
  end
  allowWritesWhenFull()
  writeOwnFields(jobs, id, "lastChance", stalls)
  return 1`,
);

/** Notes that a job starts the last run that its stalls allow. False if it has stalled in that run already. */
export async function claimLastRun(store: Store, jobId: string, stalls: number, maxStalls: number): Promise<boolean> {
  return (await claim(store, jobId, stalls, maxStalls)) === 1;
}
