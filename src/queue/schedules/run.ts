import type { Receipt } from "../batches/submit.ts";
import { messageOf } from "../errors.ts";
import { isoTime } from "../format.ts";
import type { Store } from "../store.ts";
import { type ScheduleRecord, updateSchedule } from "./records.ts";
import { submitRequests } from "./requests.ts";
import { advanceDueTime } from "./timers.ts";

/** Starts what the schedule runs, and records that. Calls with the same `idempotencyKey` make one run between them. */
export async function runSchedule(store: Store, schedule: ScheduleRecord, idempotencyKey?: string): Promise<Receipt> {
  const recordRun = (batch_id: string | null, error: string | null): Promise<unknown> =>
    updateSchedule(store, schedule.name, "lastRun", JSON.stringify({ at: isoTime(Date.now()), batch_id, error }));

  try {
    const receipt = await submitRequests(store, schedule, idempotencyKey);
    await advanceDueTime(store, schedule.name);
    await recordRun(receipt.batch_id, null);
    return receipt;
  } catch (error) {
    // Redis may be full or away, so this can fail too, and the first error matters more.
    await recordRun(null, messageOf(error)).catch(() => {});
    throw error;
  }
}
