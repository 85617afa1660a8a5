import { setTimeout as sleep } from "node:timers/promises";
import type { JobState } from "../bullmq/job-state.ts";
import { isOutage, StoreError } from "../errors.ts";
import { findRun, type Run, readRun } from "../runs/records.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { JOB_ENDING_LUA } from "./ending.ts";

export { JOB_STATES, type JobState } from "../bullmq/job-state.ts";

// Gives the state of a job that has no result yet, or is being retried. The run answers for any other.
const findUnfinishedState = defineScript<JobState | null>(
  "locate",
  `${JOB_ENDING_LUA}
  local id = ARGV[1]
  local job, run = readJob(jobs, id), readRunState(id)
  if not job then return false end
  local state = jobState(jobs, id, job)
  if hasEnded(job, run) then return run.status ~= COMPLETED and (state == "waiting" or state == "delayed") and state end
  if state == "failed" then return awaitsReconciler(id, job) and "active" end
  return state ~= "completed" and state`,
);

export interface JobStatus {
  state: JobState;
  /** Present once the job has ended. */
  run?: Run;
}

export async function getJobStatus(store: Store, jobId: string): Promise<JobStatus> {
  const state = await findUnfinishedState(store, jobId);
  if (state) return { state };
  const run = await findRun(store, jobId);
  if (!run) throw new StoreError("not_found", `There is no job ${JSON.stringify(jobId)}, or its record has expired.`);
  // A retried job that was removed from the queue has no result until maintenance cancels it.
  return run.reopened ? { state: "waiting" } : { state: run.entry.status, run };
}

const LONGEST_POLL_MS = 100;
/** A restart of Redis is waited out. A longer outage is reported to the caller. */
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
