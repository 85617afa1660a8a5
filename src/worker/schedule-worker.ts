import { type Job, UnrecoverableError } from "bullmq";
import { messageOf, StoreError } from "../queue/errors.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import { findSchedule } from "../queue/schedules/records.ts";
import { runSchedule } from "../queue/schedules/run.ts";
import type { ScheduleJobData } from "../queue/schedules/timers.ts";
import type { WorkerContext } from "./options.ts";
import { SturdyWorker } from "./sturdy-worker.ts";

/** Turns each due run of a schedule into a batch. */
export function createScheduleWorker(context: WorkerContext): SturdyWorker<ScheduleJobData> {
  const { store, log } = context;

  async function fire(job: Job<ScheduleJobData>): Promise<unknown> {
    const schedule = await findSchedule(store, job.data.schedule);
    if (!schedule || schedule.paused) return { skipped: true };
    try {
      // The job's id holds the due time, so a run that is cut short and repeated still makes one batch.
      const { batch_id, jobs } = await runSchedule(store, schedule, `schedule run ${job.data.replaces ?? job.id}`);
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

  return new SturdyWorker(QUEUE_NAMES.schedules, fire, context, { concurrency: 1 });
}
