import { FORMAT_VERSION } from "../format.ts";
import type { Store } from "../store.ts";
import { findSchedule, listScheduleNames } from "./records.ts";

export interface ScheduleJobData {
  format: number;
  schedule: string;
  /** The id of the scheduler's job that this one stands in for. */
  replaces?: string;
}

/** A run that finds Redis full tries again every minute for six hours. */
const RUN_OPTIONS = { attempts: 360, backoff: { type: "fixed", delay: 60_000 } };

/** BullMQ reads colons in a scheduler's id as fields. */
const timerId = (name: string): string => `schedule-${encodeURIComponent(name)}`;

/** Makes the schedule's job scheduler match its record. */
export async function syncTimer(store: Store, name: string): Promise<void> {
  const queue = store.queues.schedules;
  const [record, timer] = await Promise.all([findSchedule(store, name), queue.getJobScheduler(timerId(name))]);
  if (!record || record.paused) {
    if (timer) await queue.removeJobScheduler(timerId(name));
    return;
  }
  if (timer?.pattern === record.cron && timer.tz === record.timezone) return;
  const data: ScheduleJobData = { format: FORMAT_VERSION, schedule: name };
  if (timer?.next && timer.next <= Date.now()) {
    // The upsert drops a run that is due. If a worker takes that run first, the two make one batch between them.
    const replaces = `repeat:${timerId(name)}:${timer.next}`;
    await queue.add(name, { ...data, replaces }, { ...RUN_OPTIONS, jobId: `due-${timer.next}-${timerId(name)}` });
  }
  await queue.upsertJobScheduler(
    timerId(name),
    { pattern: record.cron, tz: record.timezone },
    { name, data, opts: RUN_OPTIONS },
  );
}

/** Mends what a crash between writing a record and its timer, or a removal in the dashboard, has left. */
export async function syncAllTimers(store: Store): Promise<void> {
  for (const name of await listScheduleNames(store)) await syncTimer(store, name);
}

export async function nextRunTime(store: Store, name: string): Promise<number | undefined> {
  return (await store.queues.schedules.getJobScheduler(timerId(name)))?.next;
}
