import { z } from "zod";
import type { LegacyResult, Result } from "../../pipeline/result.ts";
import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { StoreError } from "../errors.ts";
import { isoTime } from "../format.ts";
import { newId } from "../ids.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";

/** How long after its end a lease is remembered, so that a late or repeated acknowledgement gets a true answer. */
const LEASE_MEMORY_MS = 600_000;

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

// A leased result is a delayed job, so it comes back to BullMQ consumers as well, with no process having to be up.
const RETURN_EXPIRED_LUA = `${BULLMQ_LUA}
local expired = dueJobs(results, 1000)
for i = #expired, 1, -1 do
  call("ZREM", results .. "delayed", expired[i])
  makeWaiting(results, expired[i], 0, true)
end
`;

const returnExpired = defineScript<null>("return-expired", RETURN_EXPIRED_LUA);

const lease = defineScript<[expiresAt: number, taken: [jobId: string, result: string][]]>(
  "lease",
  `${RETURN_EXPIRED_LUA}
  local leaseKey, expiresAt, taken = prefix .. "lease:" .. ARGV[1], now + ARGV[3], {}
  if call("HEXISTS", results .. "meta", "paused") == 1 then return { expiresAt, taken } end
  for _, id in ipairs(call("RPOP", results .. "wait", ARGV[2]) or {}) do
    local job = call("HMGET", results .. id, "calcJob", "data")
    if job[2] then
      makeDelayed(results, id, expiresAt)
      call("HSET", results .. id, "leased", 1)
      call("HSET", leaseKey, id, job[1] or id)
      table.insert(taken, { job[1] or id, job[2] })
    end
  end
  call("PEXPIREAT", leaseKey, expiresAt + ${LEASE_MEMORY_MS})
  return { expiresAt, taken }`,
);

/** Takes the oldest results off the queue for a time. An empty queue gives no lease. */
export async function leaseResults(store: Store, request: z.infer<typeof leaseRequestSchema>): Promise<Lease> {
  const leaseId = newId("l");
  const [expiresAt, taken] = await lease(store, leaseId, request.limit, Math.ceil(request.lease_seconds * 1000));
  if (taken.length === 0) return { lease_id: null, expires_at: null, results: [] };
  const results = taken.map(([jobId, result]) => ({ job_id: jobId, result: JSON.parse(result) }));
  return { lease_id: leaseId, expires_at: isoTime(expiresAt), results };
}

export async function returnExpiredLeases(store: Store): Promise<void> {
  await returnExpired(store);
}

const acknowledge = defineScript<[acknowledged: number, returned: number] | null>(
  "acknowledge",
  `${BULLMQ_LUA}
  local leased = call("HGETALL", prefix .. "lease:" .. ARGV[1])
  if #leased == 0 then return false end
  local everything, chosen = ARGV[2] == "1", {}
  for i = 3, #ARGV do chosen[ARGV[i]] = true end
  local acknowledged, returned = 0, 0
  for i = 1, #leased, 2 do
    if everything or chosen[leased[i + 1]] then
      if call("ZREM", results .. "delayed", leased[i]) == 1 then deleteJob(results, leased[i]) end
      if call("EXISTS", results .. leased[i]) == 0 then acknowledged = acknowledged + 1 else returned = returned + 1 end
    end
  end
  return { acknowledged, returned }`,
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
    if id and id ~= "" and call("EXISTS", results .. id) == 1 and withdraw(results, id) then deleteJob(results, id) end
  end`,
);

/** Takes results off the queue that their caller has been handed directly. */
export async function discardDelivered(store: Store, jobIds: string[]): Promise<void> {
  await discard(store, ...jobIds);
}
