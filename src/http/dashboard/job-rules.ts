// The rules for `calc-jobs` that take more than a line.
import type { JobType } from "bullmq";
import { z } from "zod";
import { requireCapacity } from "../../queue/capacity.ts";
import { StoreError } from "../../queue/errors.ts";
import { cancelJobs } from "../../queue/jobs/cancel.ts";
import { editJob } from "../../queue/jobs/edit.ts";
import { findFailedWithoutResult } from "../../queue/maintenance.ts";
import { validate } from "../../queue/validate.ts";
import type { Rule } from "./rules.ts";

const count = z.int().min(0);
const keepJobs = z.union([z.boolean(), count, z.object({ age: count, count }).partial()]);

/** Other options can make BullMQ ignore the job (`jobId`, `deduplication`), or tie it to another job. */
const harmlessOptionsSchema = z
  .strictObject(
    {
      attempts: count,
      backoff: z.unknown(),
      delay: count,
      priority: count.lt(2 ** 21),
      lifo: z.boolean(),
      removeOnComplete: keepJobs,
      removeOnFail: keepJobs,
      keepLogs: count,
      stackTraceLimit: count,
    },
    {
      error: (issue) =>
        issue.code === "unrecognized_keys" ? `remove ${issue.keys.join(", ")}, or the job may never run` : undefined,
    },
  )
  .partial();

export const addWithHarmlessOptions: Rule = async ({ store, body }) => {
  validate(harmlessOptionsSchema, body.options ?? {}, "The job's options");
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
