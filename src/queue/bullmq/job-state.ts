import type { Queue } from "bullmq";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { BULLMQ_LUA } from "./job-storage.ts";

export const JOB_STATES = ["waiting", "active", "delayed", "completed", "failed"] as const;
export type JobState = (typeof JOB_STATES)[number];

const findState = defineScript<JobState | null>(
  "job-state",
  `${BULLMQ_LUA}
  local queue, id = prefix .. ARGV[1] .. ":", ARGV[2]
  local job = readJob(queue, id)
  return job and jobState(queue, id, job)`,
);

/** Null if there is no such job. Unlike BullMQ's `getJob`, this takes none of the queue's own keys for a job. */
export function readJobState(store: Store, queue: Queue, jobId: string): Promise<JobState | null> {
  return findState(store, queue.name, jobId);
}
