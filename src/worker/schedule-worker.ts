import { type Job, UnrecoverableError } from "bullmq";
import { RequestError } from "../input/errors.ts";
import type { QueueWorker } from "../queue/bullmq/worker.ts";
import { messageOf, StoreError } from "../queue/errors.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import { findSchedule } from "../queue/schedules/records.ts";
import { runKeyOf, type ScheduleJobData, syncTimer } from "../queue/schedules/timers.ts";
import type { WorkerContext } from "./options.ts";
import { createQueueWorker } from "./queue-worker.ts";
import { runSchedule } from "./run-schedule.ts";

/** Starts each run of a schedule when it is due. */
export function createScheduleWorker(context: WorkerContext): QueueWorker<ScheduleJobData> {
  const { store, heavy, log } = context;

  async function startRun(job: Job<ScheduleJobData>): Promise<unknown> {
    const schedule = await findSchedule(store, job.data.schedule);
    if (!schedule || schedule.paused) return { skipped: true };
    try {
      const started = await runSchedule({ store, threads: heavy }, schedule, runKeyOf(job));
      const ids = "jobs" in started ? { batch_id: started.batch_id } : { run_id: started.run_id };
      const size = "jobs" in started ? { jobs: started.jobs.length } : { series: started.total };
      log.info({ schedule: schedule.name, ...ids, ...size }, "schedule ran");
      return ids;
    } catch (error) {
      log.error({ schedule: schedule.name, reason: messageOf(error) }, "schedule could not run");
      // The dataset no longer suits the projection, and another try would say the same.
      if (error instanceof RequestError) throw new UnrecoverableError(error.message);
      // A projection's conflict is that it is still running, which passes.
      if (schedule.requests && error instanceof StoreError && error.code === "conflict") {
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
