import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { FORMAT_VERSION } from "../format.ts";
import { batchIdOf } from "../ids.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { type CalcJob, type Delivery, type Envelope, envelopeSchema } from "./job-data.ts";

// Only the service's own jobs have a label. Those from the inbox have a batch's kind of id, but no batch.
const findDelivery = defineScript<Delivery | null>(
  "find-delivery",
  `${BULLMQ_LUA}
  return readOwnField(jobs, ARGV[1], "label") and (call("HGET", prefix .. "batch:" .. ARGV[2], "deliver") or "outbox")`,
);

/**
 * The job's envelope, or nothing for another producer's job and for a copy made in the dashboard, which has another id.
 * If a program has replaced the job's data, the envelope is rebuilt, so that the job's batch still counts it.
 */
export async function findEnvelope(store: Store, job: CalcJob): Promise<Envelope | undefined> {
  const jobId = String(job.id);
  const stored = job.data?.calc ? envelopeSchema.safeParse(job.data.calc).data : undefined;
  if (stored?.job === jobId) return stored;
  const batch = batchIdOf(jobId);
  const deliver = batch && (await findDelivery(store, jobId, batch));
  if (!deliver) return undefined;
  return { format: FORMAT_VERSION, job: jobId, batch: deliver === "outbox" ? undefined : batch, deliver };
}
