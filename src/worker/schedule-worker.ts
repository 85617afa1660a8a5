import { type Job, UnrecoverableError } from "bullmq";
import type { QueueWorker } from "../queue/bullmq/worker.ts";
import { messageOf, StoreError } from "../queue/errors.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import { findSchedule } from "../queue/schedules/records.ts";
import { runSchedule } from "../queue/schedules/run.ts";
import { runKeyOf, type ScheduleJobData, syncTimer } from "../queue/schedules/timers.ts";
import type { WorkerContext } from "./options.ts";
import { createQueueWorker } from "./queue-worker.ts";

/** Starts each run of a schedule when it is due. */
export function createScheduleWorker(context: WorkerContext): QueueWorker<ScheduleJobData> {
  const { store, log } = context;

  async function startRun(job: Job<ScheduleJobData>): Promise<unknown> {
    const schedule = await findSchedule(store, job.data.schedule);
    if (!schedule || schedule.paused) return { skipped: true };
    try {
      const { batch_id, jobs } = await runSchedule(store, schedule, runKeyOf(job));
      log.info({ schedule: schedule.name, batch_id, jobs: jobs.length }, "schedule ran");
      return { batch_id };
    } catch (error) {
      log.error({ schedule: schedule.name, reason: messageOf(error) }, "schedule could not run");
      if (error instanceof StoreError && error.code === "conflict") {
        throw new UnrecoverableError(
          "During this run, its batch was cancelled or its requests were replaced. Run it again.",
        );
      }
      throw error;
    }
  }

  return createQueueWorker(context, QUEUE_NAMES.schedules, startRun).on("completed", ({ data }) => {
    // After a promoted run BullMQ skips the time that it was due. If this fails, maintenance repeats and reports it.
    if (data?.schedule) syncTimer(store, data.schedule).catch(() => {});
  });
}
