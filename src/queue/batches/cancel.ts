import { describePayload } from "../../pipeline/describe.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { indexChunks } from "../chunks.ts";
import { jobIdOf } from "../ids.ts";
import { endAsCancelled } from "../jobs/cancel.ts";
import { JOB_ENDING_LUA } from "../jobs/ending.ts";
import type { Delivery } from "../jobs/job-data.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { BATCH_LUA } from "./lua.ts";
import { type BatchStatus, getBatch, readBatch } from "./status.ts";

/** `createdAt` is null for a job that is no longer in the queue. */
type Unfinished = [jobId: string, label: string | null, createdAt: number | null];

// A job without a run may only have outlived it, so the batch's pending jobs decide. Release 1.0 kept no such hash.
const findUnfinished = defineScript<Unfinished[]>(
  "find-unfinished",
  `${JOB_ENDING_LUA}${BATCH_LUA}
  local batchId, found = ARGV[1], {}
  if call("SISMEMBER", prefix .. "open-batches", batchId) == 0 then return found end
  local hasPendingHash = call("EXISTS", pendingKey(batchId)) == 1
  for _, id in ipairs({ unpack(ARGV, 2) }) do
    local run, job = readRunState(id), readJob(jobs, id)
    local label = call("HGET", pendingKey(batchId), id) or job and not job.finishedAt and readOwnField(jobs, id, "label")
    if (not run or run.reopened) and (label or not hasPendingHash) then
      table.insert(found, { id, label, job and job.createdAt })
    end
  end
  return found`,
);

async function cancelUnfinished(
  store: Store,
  batchId: string,
  message: string,
  applies: (job: Unfinished) => boolean,
): Promise<void> {
  const batch = await readBatch(store, batchId);
  const shared = { batchId, deliver: batch.deliver as Delivery, attempts: 0, stalls: 0 };
  const cancel = ([jobId, label, createdAt]: Unfinished): Promise<unknown> => {
    const job = { ...shared, jobId, createdAt: createdAt ?? Number(batch.createdAt) };
    return endAsCancelled(store, job, label ? JSON.parse(label) : describePayload(null), message);
  };
  for (const indices of indexChunks(Number(batch.enqueued))) {
    const unfinished = await findUnfinished(store, batchId, ...indices.map((index) => jobIdOf(batchId, index)));
    await Promise.all(unfinished.filter(applies).map(cancel));
  }
}

// A submission in progress adds no more jobs, and one that was cut short stops waiting for the rest.
const stopSubmission = defineScript<null>(
  "seal-batch",
  `local batch = prefix .. "batch:" .. ARGV[1]
  local counts = call("HMGET", batch, "total", "enqueued")
  if counts[1] == counts[2] then return end
  call("HSET", batch, "total", counts[2], "sealed", 1)
  if call("SISMEMBER", prefix .. "open-batches", ARGV[1]) == 0 then call("HSET", batch, "finishedAt", now) end`,
);

/** Jobs that have not started end in a `cancelled` failure, so each still has its one result. Running jobs finish. */
export async function cancelBatch(store: Store, batchId: string): Promise<BatchStatus> {
  await stopSubmission(store, batchId);
  const message = "The batch was cancelled before this job ran. Retry the batch to run it.";
  await cancelUnfinished(store, batchId, message, () => true);
  return getBatch(store, batchId);
}

const findAbandoned = defineScript<string[]>(
  "find-abandoned",
  `${BULLMQ_LUA} return countUnfinished(jobs) == 0 and call("SMEMBERS", prefix .. "open-batches") or {}`,
);

const forget = defineScript<null>(
  "forget-batch",
  `${BATCH_LUA}
  call("SREM", prefix .. "open-batches", ARGV[1])
  call("DEL", pendingKey(ARGV[1]))`,
);

/** A batch that is open although the queue is empty has had jobs deleted by another program. Each gets its result. */
export async function closeAbandonedBatches(store: Store): Promise<void> {
  const message = "Another program deleted the job from the queue before it ran. Submit it again.";
  for (const batchId of await findAbandoned(store)) {
    if (!(await store.redis.exists(store.keys.batch(batchId)))) await forget(store, batchId);
    else await cancelUnfinished(store, batchId, message, ([, , createdAt]) => createdAt === null);
  }
}
