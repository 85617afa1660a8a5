import { z } from "zod";
import { StoreError } from "../errors.ts";
import { assertReadable, isoTime, optionalIsoTime } from "../format.ts";
import type { Store } from "../store.ts";
import { STORED_COMPLETED } from "./lua.ts";

export const batchStatusSchema = z.object({
  batch_id: z.string(),
  state: z
    .enum(["submitting", "running", "finished", "cancelled"])
    .describe(
      "`submitting` lasts if the submission was cut short; send it again with its Idempotency-Key, or cancel it",
    ),
  total: z.number(),
  pending: z.number(),
  completed: z.number(),
  failed: z.number(),
  cancelled: z.number(),
  progress: z.number().describe("From 0 to 1"),
  seconds_left: z.number().nullable().describe("At the pace of the last few seconds; null until there is one"),
  schedule: z.string().nullable(),
  created_at: z.string(),
  finished_at: z.string().nullable(),
});
export type BatchStatus = z.infer<typeof batchStatusSchema>;

export const listQuerySchema = z.object({ limit: z.coerce.number().int().min(1).max(1000).default(50) });

export type BatchRecord = Record<string, string>;

export async function readBatch(store: Store, batchId: string): Promise<BatchRecord> {
  const record = await store.redis.hgetall(store.keys.batch(batchId));
  if (!record.total) {
    throw new StoreError("not_found", `There is no batch ${JSON.stringify(batchId)}, or its record has expired.`);
  }
  assertReadable(record.format, `Batch ${batchId}`);
  return record;
}

function stateOf(record: BatchRecord, pending: number): BatchStatus["state"] {
  if (record.enqueued !== record.total) return "submitting";
  if (pending > 0) return "running";
  return Number(record.cancelled) > 0 || record.sealed ? "cancelled" : "finished";
}

function secondsLeft(record: BatchRecord, done: number, pending: number): number | null {
  if (pending === 0) return 0;
  const perSecond = (1000 * (done - Number(record.paceDone))) / (Date.now() - Number(record.paceAt));
  return perSecond > 0 ? Math.ceil(pending / perSecond) : null;
}

function statusOf(batchId: string, record: BatchRecord): BatchStatus {
  const [total, failed, cancelled] = [record.total, record.failed, record.cancelled].map(Number);
  const completed = Number(record[STORED_COMPLETED]);
  const done = completed + failed + cancelled;
  const pending = total - done;
  return {
    batch_id: batchId,
    state: stateOf(record, pending),
    total,
    pending,
    completed,
    failed,
    cancelled,
    progress: pending === 0 ? 1 : done / total,
    seconds_left: secondsLeft(record, done, pending),
    schedule: record.schedule || null,
    created_at: isoTime(record.createdAt),
    finished_at: pending === 0 ? optionalIsoTime(record.finishedAt) : null,
  };
}

export async function getBatch(store: Store, batchId: string): Promise<BatchStatus> {
  return statusOf(batchId, await readBatch(store, batchId));
}

/** The newest batches of more than one request, and scheduled runs. */
export async function listBatches(store: Store, limit: number): Promise<BatchStatus[]> {
  const ids = await store.redis.lrange(store.keys.batches, 0, limit - 1);
  const records = await Promise.all(ids.map((id) => store.redis.hgetall(store.keys.batch(id))));
  return records.flatMap((record, at) => (record.total ? [statusOf(ids[at], record)] : []));
}
