import type { InputItem } from "../../input/split/index.ts";
import { type Receipt, submitBatch } from "../batches/submit.ts";
import { messageOf } from "../errors.ts";
import { isoTime } from "../format.ts";
import type { Store } from "../store.ts";
import { updateSchedule } from "./manage.ts";
import type { ScheduleRecord } from "./records.ts";

/** Submits a schedule's requests as a batch. Calls with the same `idempotencyKey` make one batch between them. */
export async function runSchedule(store: Store, schedule: ScheduleRecord, idempotencyKey?: string): Promise<Receipt> {
  const { name, deliver, requests } = schedule;
  async function* pages(): AsyncGenerator<InputItem[]> {
    for (let index = 0; index < requests.pages; index++) {
      const page = await store.redis.lindex(store.keys.scheduleRequests(requests.id), index);
      if (page === null) throw new Error(`The requests of schedule ${name} are gone from Redis. Create it again.`);
      yield JSON.parse(page);
    }
  }
  const note = (batch_id: string | null, error: string | null): Promise<unknown> =>
    updateSchedule(store, name, "lastRun", JSON.stringify({ at: isoTime(Date.now()), batch_id, error }));

  try {
    const receipt = await submitBatch(store, { ...requests, pages }, { deliver, idempotencyKey, schedule: name });
    await note(receipt.batch_id, null);
    return receipt;
  } catch (error) {
    // Redis may be too full or too far gone to take the note, and the first error matters more.
    await note(null, messageOf(error)).catch(() => {});
    throw error;
  }
}
