import { z } from "zod";
import { isOutage } from "../errors.ts";
import { isoTime, optionalIsoTime } from "../format.ts";
import type { Store } from "../store.ts";
import { findSchedule, lastRunSchema, listScheduleNames, readSchedule, type ScheduleRecord } from "./records.ts";
import { follows, nextTime, readTimer } from "./timers.ts";

/** A run has this long to start before its schedule counts as overdue. */
const GRACE_MS = 30_000;

export const scheduleSchema = z.object({
  name: z.string(),
  cron: z.string(),
  timezone: z.string(),
  deliver: z.string(),
  paused: z.boolean(),
  requests: z.number(),
  projection: z.string().nullable().describe("The projection that it runs, in place of requests"),
  next_run_at: z.string().nullable(),
  overdue: z.boolean().describe("A run has been due for over 30 seconds and has not been submitted"),
  overdue_since: z.string().nullable().describe("When that run was due"),
  last_run: lastRunSchema.nullable(),
});
export type Schedule = z.infer<typeof scheduleSchema>;

type Times = Pick<Schedule, "next_run_at" | "overdue" | "overdue_since">;

/** The record's own due time counts beside the timer's, so that a run is also overdue if its timer is lost or it fails. */
async function timesOf(store: Store, record: ScheduleRecord): Promise<Times> {
  if (record.paused) return { next_run_at: null, overdue: false, overdue_since: null };
  const timer = await readTimer(store, record.name);
  const next = timer && follows(timer, record) ? timer.next : nextTime(record);
  const dueAt = Math.min(next, record.dueAt ?? next);
  const overdue = Date.now() - dueAt > GRACE_MS;
  return {
    next_run_at: isoTime(dueAt > Date.now() ? dueAt : next),
    overdue,
    overdue_since: optionalIsoTime(overdue ? dueAt : null),
  };
}

async function statusOf(store: Store, record: ScheduleRecord): Promise<Schedule> {
  const { name, cron, timezone, deliver, paused, requests, projection = null, lastRun } = record;
  const times = await timesOf(store, record);
  return {
    name,
    cron,
    timezone,
    deliver,
    paused,
    requests: requests?.count ?? 0,
    projection,
    ...times,
    last_run: lastRun,
  };
}

export async function getSchedule(store: Store, name: string): Promise<Schedule> {
  return statusOf(store, await readSchedule(store, name));
}

export async function listSchedules(store: Store): Promise<Schedule[]> {
  const records = await Promise.all((await listScheduleNames(store)).map((name) => findSchedule(store, name)));
  return Promise.all(records.flatMap((record) => (record ? [statusOf(store, record)] : [])));
}

/** A schedule whose record cannot be read cannot run either, and counts as overdue. */
export async function countOverdueSchedules(store: Store): Promise<number> {
  async function isOverdue(name: string): Promise<boolean> {
    try {
      const record = await findSchedule(store, name);
      return record !== undefined && (await timesOf(store, record)).overdue;
    } catch (error) {
      if (isOutage(error)) throw error;
      return true;
    }
  }
  return (await Promise.all((await listScheduleNames(store)).map(isOverdue))).filter(Boolean).length;
}
