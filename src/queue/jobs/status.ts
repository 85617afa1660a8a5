import { setTimeout as sleep } from "node:timers/promises";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { isOutage, StoreError } from "../errors.ts";
import { type Run, readRun } from "../runs/records.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";

export const JOB_STATES = ["waiting", "active", "delayed", "completed", "failed"] as const;
export type JobState = (typeof JOB_STATES)[number];

const locate = defineScript<"waiting" | "active" | "delayed" | "ended" | null>(
  "locate",
  `${BULLMQ_LUA}
  local id = ARGV[1]
  -- The id is the caller's text, and may name one of the queue's own keys.
  local job = call("TYPE", jobs .. id).ok == "hash" and call("HMGET", jobs .. id, "timestamp", "finishedOn") or {}
  local run = call("HMGET", prefix .. "run:" .. id, "createdAt", "reopened", "status")
  if run[1] and not run[2] and (not job[1] or tonumber(job[1]) <= tonumber(run[1])) then
    if run[3] == "succeeded" or not job[1] or job[2] or call("EXISTS", jobs .. id .. ":lock") == 1 then return "ended" end
  end
  if not job[1] then return false end
  if job[2] or call("EXISTS", jobs .. id .. ":lock") == 1 then return "active" end
  return call("ZSCORE", jobs .. "delayed", id) and "delayed" or "waiting"`,
);

export interface JobStatus {
  state: JobState;
  /** Present once the job has ended. */
  run?: Run;
}

export async function getJobStatus(store: Store, jobId: string): Promise<JobStatus> {
  const place = await locate(store, jobId);
  if (place && place !== "ended") return { state: place };
  const run = place && (await readRun(store, jobId));
  if (!run) throw new StoreError("not_found", `There is no job ${JSON.stringify(jobId)}, or its record has expired.`);
  return { state: run.entry.status, run };
}

const LONGEST_POLL_MS = 100;
/** A restart of Redis is waited out. A longer outage is the caller's to hear of. */
const OUTAGE_PATIENCE_MS = 3_000;

/** The job's run once it has ended, or nothing if the caller gives up first. */
export async function waitForRun(store: Store, jobId: string, givesUp: () => boolean): Promise<Run | undefined> {
  let answeredAt = Date.now();
  for (let pause = 1; !givesUp(); pause = Math.min(pause * 1.3, LONGEST_POLL_MS)) {
    try {
      const run = await readRun(store, jobId);
      if (run && !run.reopened) return run;
      answeredAt = Date.now();
    } catch (error) {
      if (!isOutage(error) || Date.now() - answeredAt > OUTAGE_PATIENCE_MS) throw error;
    }
    await sleep(pause);
  }
  return undefined;
}
