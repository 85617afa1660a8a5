import type { Receipt } from "../queue/batches/submit.ts";
import { type ProjectionRun, readProjection } from "../queue/projections/records.ts";
import type { ScheduleRecord } from "../queue/schedules/records.ts";
import { submitRequests } from "../queue/schedules/requests.ts";
import { recordScheduleRun } from "../queue/schedules/run.ts";
import { type ProjectionContext, startProjection } from "./projections/start.ts";

/** Starts what the schedule runs, and records that. Calls with the same `idempotencyKey` make one run between them. */
export function runSchedule(
  context: ProjectionContext,
  schedule: ScheduleRecord,
  idempotencyKey?: string,
): Promise<Receipt | ProjectionRun> {
  return recordScheduleRun<Receipt | ProjectionRun>(context.store, schedule.name, async () => {
    if (schedule.projection === undefined) return submitRequests(context.store, schedule, idempotencyKey);
    // Starting a projection that is gone would make a new one, without its adjustments.
    await readProjection(context.store, schedule.projection);
    return startProjection(context, schedule.projection, {}, { idempotencyKey, schedule: schedule.name });
  });
}
