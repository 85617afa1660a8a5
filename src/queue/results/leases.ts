import { z } from "zod";
import type { LegacyResult, Result } from "../../pipeline/result.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { StoreError } from "../errors.ts";
import { isoTime } from "../format.ts";
import { newId } from "../ids.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";

export const leaseRequestSchema = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(100).describe("The most results to take"),
  lease_seconds: z.coerce
    .number()
    .positive()
    .max(86_400)
    .default(60)
    .describe("When they come back unless acknowledged"),
});

export interface Lease {
  lease_id: string | null;
  expires_at: string | null;
  results: { job_id: string; result: Result | LegacyResult }[];
}

const LEASES_LUA = BULLMQ_LUA + readLua("./leases.lua", import.meta.url);

const lease = defineScript<[expiresAt: number, taken: [jobId: string, result: string][]]>(
  "lease",
  `${LEASES_LUA} return lease(ARGV[1], ARGV[2], tonumber(ARGV[3]))`,
);

/** Takes the oldest results off the queue for a time. An empty queue gives no lease. */
export async function leaseResults(store: Store, request: z.infer<typeof leaseRequestSchema>): Promise<Lease> {
  const leaseId = newId("l");
  const [expiresAt, taken] = await lease(store, leaseId, request.limit, Math.ceil(request.lease_seconds * 1000));
  if (taken.length === 0) return { lease_id: null, expires_at: null, results: [] };
  const results = taken.map(([jobId, result]) => ({ job_id: jobId, result: JSON.parse(result) }));
  return { lease_id: leaseId, expires_at: isoTime(expiresAt), results };
}

const requeue = defineScript<number>("requeue-results", `${LEASES_LUA} return requeueResults() and 1 or 0`);

/** Brings back the results whose lease has expired, and those that a BullMQ consumer failed. True if more are left. */
export async function requeueResults(store: Store): Promise<boolean> {
  return (await requeue(store)) === 1;
}

const acknowledge = defineScript<[acknowledged: number, returned: number] | null>(
  "acknowledge",
  `${LEASES_LUA} return acknowledge(ARGV[1], ARGV[2] == "1", { unpack(ARGV, 3) })`,
);

export const acknowledgementSchema = z.object({
  acknowledged: z.number(),
  returned: z.number().describe("Results that were back on the queue already, and will be delivered again"),
});

/** Removes a lease's results for good, or only those of `jobIds`. */
export async function acknowledgeLease(
  store: Store,
  leaseId: string,
  jobIds?: string[],
): Promise<z.infer<typeof acknowledgementSchema>> {
  const counts = await acknowledge(store, leaseId, Number(!jobIds), ...(jobIds ?? []));
  if (!counts) throw new StoreError("not_found", `There is no lease ${JSON.stringify(leaseId)}, or it ended long ago.`);
  return { acknowledged: counts[0], returned: counts[1] };
}

const discard = defineScript<null>(
  "discard",
  `${BULLMQ_LUA}
  for _, jobId in ipairs(ARGV) do
    local id = call("HGET", prefix .. "run:" .. jobId, "resultId")
    local state = id and id ~= "" and readJob(results, id) and takeQueued(results, id)
    if state then removeJob(results, id, state) end
  end`,
);

/** Takes results off the queue that their caller has been handed directly. */
export async function discardDelivered(store: Store, jobIds: string[]): Promise<void> {
  await discard(store, ...jobIds);
}
