// When a schedule fires. Its timer is a BullMQ job scheduler, which follows from the schedule's record.
import { defaultRepeatStrategy, type Job } from "bullmq";
import {
  freeScheduledTime,
  readScheduler,
  readSchedulerJob,
  type Scheduler,
  type SchedulerJob,
  scheduledTimeOf,
  schedulerJobId,
} from "../bullmq/schedulers.ts";
import { messageOf } from "../errors.ts";
import { FORMAT_VERSION } from "../format.ts";
import type { Store } from "../store.ts";
import { findSchedule, listScheduleNames, type Timing, updateSchedule } from "./records.ts";

export interface ScheduleJobData {
  format: number;
  schedule: string;
  /** The id of the timer's job that this one replaces. */
  replaces?: string;
}

/** A run that finds Redis full tries again every minute for six hours. */
const RUN_OPTIONS = { attempts: 360, backoff: { type: "fixed", delay: 60_000 } };

/** BullMQ reads colons in a scheduler's id as fields. */
const timerId = (name: string): string => `schedule-${encodeURIComponent(name)}`;

export function readTimer(store: Store, name: string): Promise<Scheduler | undefined> {
  return readScheduler(store, store.queues.schedules, timerId(name));
}

/** The pattern's first time after now, as BullMQ works it out. */
export function nextTime({ cron, timezone }: Pick<Timing, "cron" | "timezone">): number {
  const time = defaultRepeatStrategy(Date.now(), { pattern: cron, tz: timezone });
  if (!time) throw new Error(`The pattern "${cron}" never comes due`);
  return time;
}

export function follows(timer: Scheduler | undefined, { cron, timezone }: Timing): boolean {
  return timer?.pattern === cron && timer.timezone === timezone;
}

/**
 * The idempotency key of the run that a job starts, so that a run that is cut short and repeated happens once.
 * All jobs for one due time share a key. A run that is started early, or by hand, is an extra one with its own.
 */
export function runKeyOf(job: Job<ScheduleJobData>): string {
  const id = job.data.replaces ?? String(job.id);
  const isDue = (scheduledTimeOf(id) ?? Infinity) <= (job.processedOn ?? 0);
  return isDue ? `schedule run ${id}` : `schedule run ${id} from ${job.timestamp}`;
}

/** Whether the timer will fire at the right time. */
function isSound(timer: Scheduler | undefined, timing: Timing): boolean {
  if (!timer || !follows(timer, timing)) return false;
  const { state, dueAt } = timer.job;
  if (state !== "delayed") return state === "waiting" || state === "active";
  // When a run is promoted, BullMQ moves on to the time after it, although the schedule is still due then.
  const skipsRun =
    timing.dueAt !== null && timing.dueAt > Date.now() && timer.next > Math.max(timing.dueAt, nextTime(timing));
  return dueAt === timer.next && !skipsRun;
}

/** Whether the timer's job for `time` stands for a run that is due or promoted, and that no worker has taken. */
function isOwed(job: SchedulerJob, time: number): boolean {
  if (job.state === "active" || job.state === "finished") return false;
  return time <= Date.now() || job.state === "waiting" || job.hasStarted === true;
}

/** Sets the timer anew. That deletes its jobs, so a run that is owed first gets a job of its own. */
async function resetTimer(store: Store, name: string, timing: Timing, timer: Scheduler | undefined): Promise<void> {
  const [queue, id, next] = [store.queues.schedules, timerId(name), nextTime(timing)];
  const data: ScheduleJobData = { format: FORMAT_VERSION, schedule: name };
  for (const time of new Set([timer?.next ?? timing.dueAt ?? next, next])) {
    const job = await readSchedulerJob(store, queue, id, time);
    if (!isOwed(job, time)) continue;
    // If a worker takes the timer's job meanwhile, the two have the same key and make one run.
    const options = { ...RUN_OPTIONS, jobId: `due-${time}-${job.createdAt ?? 0}-${id}`, timestamp: job.createdAt };
    await queue.add(name, { ...data, replaces: schedulerJobId(id, time) }, options);
  }
  // While a promoted run for that time is active, the timer cannot be set. Its worker sets it afterwards.
  if (!(await freeScheduledTime(store, queue, id, next))) return;
  await queue.upsertJobScheduler(id, { pattern: timing.cron, tz: timing.timezone }, { name, data, opts: RUN_OPTIONS });
}

/** Makes the schedule's timer match its record, judging by the jobs that Redis really holds. */
export async function syncTimer(store: Store, name: string): Promise<void> {
  const [timing, timer] = await Promise.all([findSchedule(store, name), readTimer(store, name)]);
  if (!timing || timing.paused) {
    if (timer) await store.queues.schedules.removeJobScheduler(timerId(name));
  } else if (!isSound(timer, timing)) {
    await resetTimer(store, name, timing, timer);
  } else if (timing.dueAt === null && timer) {
    // Release 1.0 stored no due time.
    await updateSchedule(store, name, "dueAt", timer.next);
  }
}

/** Repairs what a crash, or another program, has done to the timers. One schedule's error holds up no other. */
export async function syncAllTimers(store: Store): Promise<void> {
  const faults: string[] = [];
  for (const name of await listScheduleNames(store)) {
    await syncTimer(store, name).catch((error) => faults.push(`${JSON.stringify(name)}: ${messageOf(error)}`));
  }
  if (faults.length > 0)
    throw new Error(`${faults.length} schedules have no sound timer. ${faults.slice(0, 5).join("; ")}`);
}

/** Once a run has started, the schedule is next due when its timer says. An extra run before its time changes nothing. */
export async function advanceDueTime(store: Store, name: string): Promise<void> {
  const [timing, timer] = await Promise.all([findSchedule(store, name), readTimer(store, name)]);
  if (!timing || timing.dueAt === null || timing.dueAt > Date.now()) return;
  await updateSchedule(store, name, "dueAt", timer && follows(timer, timing) ? timer.next : nextTime(timing));
}
