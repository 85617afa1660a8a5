import { describePayload, type RequestLabel } from "../../pipeline/describe.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { requireCapacity } from "../capacity.ts";
import { indexChunks } from "../chunks.ts";
import { jobIdOf } from "../ids.ts";
import { endJob } from "../jobs/end-job.ts";
import type { Delivery } from "../jobs/job-data.ts";
import { failedJobResult } from "../jobs/job-result.ts";
import { ADD_JOBS_LUA } from "../jobs/new-jobs.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { BATCH_COUNTS_LUA } from "./counts.ts";
import { type BatchStatus, getBatch, readBatch } from "./status.ts";

type Unended = [jobId: string, label: string | null, createdAt: string | null];

const findUnended = defineScript<Unended[]>(
  "find-unended",
  `${BULLMQ_LUA}
  local found = {}
  for _, id in ipairs(ARGV) do
    local run = call("HMGET", prefix .. "run:" .. id, "status", "reopened")
    if not run[1] or run[2] then table.insert(found, { id, unpack(call("HMGET", jobs .. id, "label", "timestamp")) }) end
  end
  return found`,
);

async function endAsCancelled(
  store: Store,
  batchId: string,
  message: string,
  applies: (job: Unended) => boolean,
): Promise<void> {
  const batch = await readBatch(store, batchId);
  const cancel = ([jobId, labelJson, createdAt]: Unended): Promise<unknown> => {
    const label: RequestLabel = labelJson ? JSON.parse(labelJson) : describePayload(null);
    const deliver = batch.deliver as Delivery;
    return endJob(
      store,
      {
        source: "cancel",
        jobId,
        batchId,
        deliver,
        createdAt: Number(createdAt ?? batch.createdAt),
        attempts: 0,
        stalls: 0,
      },
      failedJobResult("cancelled", message, label, store.outputFormat),
    );
  };
  for (const indices of indexChunks(Number(batch.enqueued))) {
    const unended = await findUnended(store, ...indices.map((index) => jobIdOf(batchId, index)));
    await Promise.all(unended.filter(applies).map(cancel));
  }
}

// A submission in progress adds no more jobs, and one that was cut short stops waiting for the rest.
const seal = defineScript<null>(
  "seal-batch",
  `local batch = prefix .. "batch:" .. ARGV[1]
  local counts = call("HMGET", batch, "total", "enqueued")
  if counts[1] == counts[2] then return end
  call("HSET", batch, "total", counts[2], "sealed", 1)
  if call("SISMEMBER", prefix .. "open-batches", ARGV[1]) == 0 then call("HSET", batch, "finishedAt", now) end`,
);

/** Jobs that have not started end in a `cancelled` failure, so each still has its one result. Running jobs finish. */
export async function cancelBatch(store: Store, batchId: string): Promise<BatchStatus> {
  await seal(store, batchId);
  await endAsCancelled(
    store,
    batchId,
    "The batch was cancelled before this job ran. Retry the batch to run it.",
    () => true,
  );
  return getBatch(store, batchId);
}

/** Gives a result to each job that someone removed from the queue, as the dashboard's Empty button does. */
export async function endRemovedJobs(store: Store, batchId: string): Promise<void> {
  const message = "The job was removed from the queue before it ran. Submit it again.";
  await endAsCancelled(store, batchId, message, ([, , createdAt]) => createdAt === null);
}

const reopen = defineScript<number>(
  "reopen",
  `${ADD_JOBS_LUA}${BATCH_COUNTS_LUA}
  local batchId, reopened = ARGV[1], 0
  local batch = prefix .. "batch:" .. batchId
  for i = 2, #ARGV do
    local id = ARGV[i]
    local run = call("HMGET", prefix .. "run:" .. id, "status", "reopened")
    local kept = call("HMGET", prefix .. "retry:" .. id, "name", "data", "label", "priority")
    -- A job that is neither among the failed nor gone is already being retried from the dashboard.
    if run[1] and not run[2] and kept[2] and (call("ZREM", jobs .. "failed", id) == 1 or call("EXISTS", jobs .. id) == 0) then
      deleteJob(jobs, id)
      addJob(id, kept[1], kept[2], kept[3], tonumber(kept[4]), false)
      call("DEL", prefix .. "retry:" .. id)
      call("HSET", prefix .. "run:" .. id, "reopened", 1)
      call("HINCRBY", batch, run[1], -1)
      reopened = reopened + 1
    end
  end
  if reopened > 0 then
    holdBatchOpen(batchId)
    call("HDEL", batch, "markAt", "markDone", "paceAt", "paceDone")
  end
  return reopened`,
);

/** Runs the failed and cancelled jobs again under their own ids. A new result takes the failure's place. */
export async function retryBatch(store: Store, batchId: string): Promise<BatchStatus & { retried: number }> {
  const batch = await readBatch(store, batchId);
  await requireCapacity(store, { bytes: 0, jobs: Number(batch.failed) + Number(batch.cancelled) });
  let retried = 0;
  for (const indices of indexChunks(Number(batch.enqueued))) {
    retried += await reopen(store, batchId, ...indices.map((index) => jobIdOf(batchId, index)));
  }
  return { ...(await getBatch(store, batchId)), retried };
}
