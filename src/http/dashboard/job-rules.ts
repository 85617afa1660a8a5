// The rules for `calc-jobs` that take more than a line.
import type { JobType } from "bullmq";
import { isFields } from "../../input/json.ts";
import { listSome, quote } from "../../input/wording.ts";
import { requireCapacity } from "../../queue/capacity.ts";
import { StoreError } from "../../queue/errors.ts";
import { cancelJobs } from "../../queue/jobs/cancel.ts";
import { editJob } from "../../queue/jobs/edit.ts";
import { findFailedWithoutResult } from "../../queue/maintenance.ts";
import type { Rule } from "./rules.ts";

/** Others can make BullMQ ignore the job (`jobId`, `deduplication`), or tie it to another job. */
const HARMLESS_OPTIONS = new Set([
  "attempts",
  "backoff",
  "delay",
  "priority",
  "lifo",
  "removeOnComplete",
  "removeOnFail",
  "keepLogs",
  "stackTraceLimit",
]);

export const addWithHarmlessOptions: Rule = async ({ store, body }) => {
  const others = Object.keys(isFields(body.options) ? body.options : {}).filter((name) => !HARMLESS_OPTIONS.has(name));
  if (others.length > 0) {
    const names = listSome(others.map((name) => quote(name)));
    throw new StoreError("conflict", `Remove ${names} from the job's options. With that, the job may never run.`);
  }
  await requireCapacity(store, { bytes: JSON.stringify(body).length, jobs: 1 });
  return "allow";
};

export const editPayload: Rule = async ({ store, job, body }) => {
  if (job) await editJob(store, job, body.jobData);
  return "done";
};

/** Bull Board would delete the jobs, which would then have no result. */
export const cancelInsteadOfRemoving: Rule = async ({ store, queue, job, status }) => {
  if (!job) {
    const types = (status ? [status] : ["waiting", "prioritized"]) as JobType[];
    await cancelJobs(store, await queue.getRanges(types, 0, -1, true));
  } else if ((await cancelJobs(store, [String(job.id)])) === 0) {
    const causes = "it has started, waits for child jobs, or belongs to a job scheduler";
    throw new StoreError("conflict", `The job cannot be removed: ${causes}.`);
  }
  return "done";
};

/** A job that another program has failed gets its result from a worker a moment later. */
export const removeOnceEnded: Rule = async ({ store, job }) => {
  const withoutResult = await findFailedWithoutResult(store, 0);
  if (!withoutResult.some((jobId) => !job || jobId === job.id)) return "allow";
  throw new StoreError("conflict", "A failed job has no result yet. Start a worker if none runs, then try again.");
};
