import { z } from "zod";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { releaseReservation, requireCapacity } from "../capacity.ts";
import { createPinner } from "../datasets.ts";
import { StoreError } from "../errors.ts";
import { FORMAT_VERSION } from "../format.ts";
import { digestOf, jobIdOf, newId } from "../ids.ts";
import type { Delivery } from "../jobs/job-data.ts";
import { ADD_JOBS_LUA, prepareJob } from "../jobs/new-jobs.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { BATCH_LUA, STORED_COMPLETED } from "./lua.ts";
import type { Requests } from "./spool.ts";

export const LISTED_BATCHES = 1_000;

export const deliverOptionSchema = z
  .enum(["queue", "batch"])
  .default("queue")
  .describe("`batch` keeps the results off the result queue, for a batch that you will download");

export const receiptSchema = z.object({
  batch_id: z.string(),
  jobs: z.array(z.object({ job_id: z.string(), predictor_id: z.number().nullable() })),
});
export type Receipt = z.infer<typeof receiptSchema>;

export interface SubmitOptions {
  deliver?: Delivery;
  urgent?: boolean;
  /** An empty one, as from an unset variable, counts as none. */
  idempotencyKey?: string;
  /** The schedule that this batch is a run of. */
  schedule?: string;
}

const FIND_LUA = `
local function find(key)
  local id = key ~= "" and call("GET", prefix .. "idempotency:" .. key)
  local batch = id and call("HMGET", prefix .. "batch:" .. id, "digest", "enqueued")
  return batch and batch[1] and { id, batch[1], tonumber(batch[2]) }
end
`;
type Opened = [batchId: string, digest: string, enqueued: number];

const findBatch = defineScript<Opened | null>("find-batch", `${FIND_LUA} return find(ARGV[1])`);

const openBatch = defineScript<Opened>(
  "open-batch",
  `${FIND_LUA}
  local key, id, digest, total, deliver, schedule, retentionMs = unpack(ARGV)
  local known = find(key)
  if known then return known end
  call("HSET", prefix .. "batch:" .. id, "format", ${FORMAT_VERSION}, "total", total, "deliver", deliver,
    "schedule", schedule, "createdAt", now, "enqueued", 0, "${STORED_COMPLETED}", 0, "failed", 0, "cancelled", 0)
  call("PEXPIRE", prefix .. "batch:" .. id, retentionMs)
  if key ~= "" then
    call("HSET", prefix .. "batch:" .. id, "digest", digest)
    call("SET", prefix .. "idempotency:" .. key, id, "PX", retentionMs)
  end
  if tonumber(total) > 1 or schedule ~= "" then
    call("LPUSH", prefix .. "batches", id)
    call("LTRIM", prefix .. "batches", 0, ${LISTED_BATCHES - 1})
  end
  return { id, digest, 0 }`,
);

// A page is added only if it is the next one, so concurrent submissions with one key add each job once.
const addPage = defineScript<number | "cancelled">(
  "add-page",
  `${BULLMQ_LUA}${BATCH_LUA}${ADD_JOBS_LUA}
  local batchId, firstIndex, urgent = ARGV[1], tonumber(ARGV[2]), ARGV[3] == "1"
  local batch = batchKey(batchId)
  local enqueued = tonumber(call("HGET", batch, "enqueued")) or -1
  if call("HEXISTS", batch, "sealed") == 1 then return "cancelled" end
  if enqueued ~= firstIndex then return enqueued end
  enqueued = call("HINCRBY", batch, "enqueued", addJobs(4, urgent, batchId))
  holdBatchOpen(batchId)
  return enqueued`,
);

/**
 * Makes a job of every request. A submission that is cut short is completed by sending it again with the same
 * idempotency key, and a complete one is only answered again.
 */
export async function submitBatch(store: Store, requests: Requests, options: SubmitOptions = {}): Promise<Receipt> {
  const { deliver = "queue", urgent = false, schedule = "" } = options;
  const key = options.idempotencyKey ? digestOf(options.idempotencyKey) : "";
  const freshId = newId("b");
  const known = key ? await findBatch(store, key) : null;
  const refuseIfDifferent = (digest: string): void => {
    if (digest === requests.digest) return;
    throw new StoreError("conflict", "This Idempotency-Key was used for different requests. Use a new key.");
  };
  if (known) refuseIfDifferent(known[1]);

  const missing = requests.count - (known?.[2] ?? 0);
  // The reservation is named by the key, so that a second try reuses the one that a killed first try left.
  const reservation = missing > 1 ? key || freshId : "";
  if (missing > 0) {
    await requireCapacity(store, { bytes: (requests.bytes * missing) / requests.count, jobs: missing }, reservation);
  }
  try {
    const [batchId, digest, enqueued] =
      known ??
      (await openBatch(store, key, freshId, requests.digest, requests.count, deliver, schedule, store.jobRetentionMs));
    refuseIfDifferent(digest);
    const submission = { batchId, batchSize: requests.count, deliver, urgent, pin: createPinner(store) };
    const jobs: Receipt["jobs"] = [];
    for await (const page of requests.pages()) {
      const first = jobs.length;
      const prepared = await Promise.all(
        page.map((item, at) => prepareJob(jobIdOf(batchId, first + at), item, submission)),
      );
      jobs.push(...prepared.map(({ fields: [id], label }) => ({ job_id: id, predictor_id: label.predictorId })));
      if (first < enqueued) continue;
      const added = await addPage(store, batchId, first, Number(urgent), ...prepared.flatMap((job) => job.fields));
      if (added === "cancelled") {
        throw new StoreError(
          "conflict",
          `Batch ${batchId} was cancelled during its submission. Submit the requests anew, without this batch's Idempotency-Key.`,
        );
      }
      if (added < jobs.length) {
        throw new StoreError("overloaded", "Redis restarted and lost part of this submission. Send it again.");
      }
    }
    return { batch_id: batchId, jobs };
  } finally {
    // If Redis is away, the reservation lapses by itself.
    if (reservation) releaseReservation(store, reservation).catch(() => {});
  }
}
