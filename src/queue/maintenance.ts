import { isOutOfMemory } from "./errors.ts";
import { JOB_ENDING_LUA } from "./jobs/ending.ts";
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

/** A result that a BullMQ consumer has completed is collected, and is kept only to be seen in the dashboard. */
const COLLECTED_RESULT_MS = 3_600_000;
const PAGE = 1_000;

const claim = defineScript<"OK" | null>(
  "claim-maintenance",
  `return call("SET", prefix .. "chore:" .. ARGV[1], 1, "PX", ARGV[2], "NX")`,
);

/** Whether this process is the one to run the maintenance step for the next `periodMs`. */
export async function claimMaintenance(store: Store, name: string, periodMs: number): Promise<boolean> {
  try {
    return (await claim(store, name, periodMs)) === "OK";
  } catch (error) {
    // Maintenance frees memory, so it must also run when Redis is too full to store the claim.
    if (isOutOfMemory(error)) return true;
    throw error;
  }
}

/** BullMQ trims only when another job finishes, and not at all if the producer or consumer says to keep them. */
export async function removeOldJobs(store: Store): Promise<void> {
  const { jobs, results } = store.queues;
  const limits = [
    [jobs, store.jobRetentionMs, "completed"],
    [jobs, store.jobRetentionMs, "failed"],
    [results, COLLECTED_RESULT_MS, "completed"],
  ] as const;
  for (const [queue, age, state] of limits) {
    while ((await queue.clean(age, PAGE, state)).length === PAGE);
  }
}

const findWithoutResult = defineScript<[scanned: number, jobIds: string[]]>(
  "find-failed-without-result",
  `${JOB_ENDING_LUA}
  local failed, found = failedJobs(jobs, ARGV[1], ARGV[2], ${PAGE}), {}
  for _, id in ipairs(failed) do
    local job = readJob(jobs, id)
    if job and awaitsReconciler(id, job) then table.insert(found, id) end
  end
  return { #failed, found }`,
);

/** The jobs that have failed since `time` without passing through the processor, and so have no result. */
export async function findFailedWithoutResult(store: Store, time: number): Promise<string[]> {
  // Nearer the end of the retention, a missing run may only have expired.
  const since = Math.max(time, Date.now() - store.jobRetentionMs * 0.9);
  const found: string[] = [];
  for (let offset = 0; ; offset += PAGE) {
    const [scanned, jobIds] = await findWithoutResult(store, since, offset);
    found.push(...jobIds);
    if (scanned < PAGE) return found;
  }
}
