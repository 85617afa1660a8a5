import { messageOf } from "../errors.ts";
import { isoTime } from "../format.ts";
import type { Store } from "../store.ts";
import { updateSchedule } from "./records.ts";
import { advanceDueTime } from "./timers.ts";

/** Calls `start`, and records on the schedule what it started or why it could not. */
export async function recordScheduleRun<Started extends { batch_id?: string; run_id?: string }>(
  store: Store,
  name: string,
  start: () => Promise<Started>,
): Promise<Started> {
  function record(started: Started | undefined, error: string | null): Promise<unknown> {
    const lastRun = { at: isoTime(Date.now()), batch_id: started?.batch_id ?? null, run_id: started?.run_id, error };
    return updateSchedule(store, name, "lastRun", JSON.stringify(lastRun));
  }

  try {
    const started = await start();
    await advanceDueTime(store, name);
    await record(started, null);
    return started;
  } catch (error) {
    // Redis may be full or away, so this can fail too, and the first error matters more.
    await record(undefined, messageOf(error)).catch(() => {});
    throw error;
  }
}
