import { z } from "zod";
import { requireCapacity } from "../capacity.ts";
import { indexChunks } from "../chunks.ts";
import { createPinner, type DatasetPinner } from "../datasets.ts";
import { jobIdOf } from "../ids.ts";
import { JOB_ENDING_LUA } from "../jobs/ending.ts";
import { type DatasetPin, envelopeSchema, type JobData } from "../jobs/job-data.ts";
import { ADD_JOBS_LUA } from "../jobs/new-jobs.ts";
import { describeOldPin } from "../jobs/pins.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";
import { BATCH_LUA } from "./lua.ts";
import { batchStatusSchema, getBatch, readBatch } from "./status.ts";

export const retryOptionsSchema = z.object({
  dataset: z
    .enum(["pinned", "newest"])
    .default("pinned")
    .describe("Run on the version of each dataset that the job was submitted with, or on the newest"),
});
export type RetryOptions = z.input<typeof retryOptionsSchema>;

export const retryReceiptSchema = batchStatusSchema.extend({
  retried: z.number(),
  datasets: z
    .array(z.object({ name: z.string(), version: z.number(), newest_version: z.number().nullable() }))
    .describe("The versions that the retried jobs run on"),
  note: z.string().nullable().describe("Says if jobs are pinned to an older version, or could not be retried"),
});
export type RetryReceipt = z.infer<typeof retryReceiptSchema>;

// Only a request that names a dataset can be pinned, and only its data, which is small, is fetched.
const findRetryable = defineScript<[jobId: string, data: string | null][]>(
  "find-retryable",
  `${BATCH_LUA}
  local found = {}
  for _, id in ipairs(ARGV) do
    local label = call("HGET", retryKey(id), "label")
    if label then
      table.insert(found, { id, not string.find(label, '"dataset":null', 1, true) and call("HGET", retryKey(id), "data") })
    end
  end
  return found`,
);

const addAgain = defineScript<string[]>(
  "retry-batch",
  JOB_ENDING_LUA + BATCH_LUA + ADD_JOBS_LUA + readLua("./retry.lua", import.meta.url),
);

interface Retry {
  jobId: string;
  /** Empty if the job keeps its data. */
  newData: string;
  pin?: DatasetPin;
}

async function planRetry(jobId: string, json: string | null, repin: DatasetPinner | undefined): Promise<Retry> {
  const data: JobData | null = JSON.parse(json ?? "null");
  const envelope = envelopeSchema.safeParse(data?.calc).data;
  const newest = envelope?.dataset && (await repin?.(envelope.dataset.name));
  if (!newest) return { jobId, newData: "", pin: envelope?.dataset };
  return { jobId, newData: JSON.stringify({ ...data, calc: { ...envelope, dataset: newest } }), pin: newest };
}

/** Runs the failed and cancelled jobs again under their own ids. A new result takes the failure's place. */
export async function retryBatch(store: Store, batchId: string, options: RetryOptions = {}): Promise<RetryReceipt> {
  const batch = await readBatch(store, batchId);
  const wanted = Number(batch.failed) + Number(batch.cancelled);
  await requireCapacity(store, { bytes: 0, jobs: wanted });
  const newestOf = createPinner(store);
  const repin = options.dataset === "newest" ? newestOf : undefined;

  let retried = 0;
  const pins = new Map<string, DatasetPin>();
  for (const indices of indexChunks(Number(batch.enqueued))) {
    const retryable = await findRetryable(store, ...indices.map((index) => jobIdOf(batchId, index)));
    if (retryable.length === 0) continue;
    const retries = await Promise.all(retryable.map(([jobId, json]) => planRetry(jobId, json, repin)));
    const added = new Set(await addAgain(store, batchId, ...retries.flatMap(({ jobId, newData }) => [jobId, newData])));
    retried += added.size;
    for (const { jobId, pin } of retries) if (pin && added.has(jobId)) pins.set(`${pin.digest} ${pin.name}`, pin);
  }

  const datasets: RetryReceipt["datasets"] = [];
  const notes: string[] = [];
  for (const pin of pins.values()) {
    const newest = await newestOf(pin.name);
    datasets.push({ name: pin.name, version: pin.version, newest_version: newest?.version ?? null });
    if (newest && newest.digest !== pin.digest) notes.push(`The jobs are ${describeOldPin(pin, newest, batchId)}`);
  }
  if (retried < wanted) {
    const causes = "they are being retried already, or their requests have expired or were deleted by another program";
    notes.push(`${wanted - retried} of the ${wanted} jobs were not retried: ${causes}.`);
  }
  return { ...(await getBatch(store, batchId)), retried, datasets, note: notes.join(" ") || null };
}
