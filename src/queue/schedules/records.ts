import { CronExpressionParser } from "cron-parser";
import { z } from "zod";
import { deliverOptionSchema } from "../batches/submit.ts";
import { StoreError } from "../errors.ts";
import { assertReadable, PROJECTION_SCHEDULE_FORMAT } from "../format.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

function isCron(cron: string): boolean {
  // The parser would fill in missing fields, and "0 2" would then run every minute of a day.
  if (!cron.startsWith("@") && cron.split(/\s+/).length < 5) return false;
  // Jenkins's H would be drawn anew after each run, so that "H 2 * * *" could fire several times a night.
  if (/(^|[\s,])H/i.test(cron)) return false;
  try {
    return CronExpressionParser.parse(cron).hasNext();
  } catch {
    return false;
  }
}

export const scheduleOptionsSchema = z.object({
  cron: z
    .string()
    .trim()
    .max(200)
    .refine(isCron, 'must be a cron pattern that comes due, such as "0 2 * * *"')
    .describe("Five fields, or six with seconds first"),
  timezone: z.string().refine(isTimeZone, 'must be an IANA time zone, such as "America/New_York"').default("UTC"),
  deliver: deliverOptionSchema,
});
export type ScheduleOptions = z.infer<typeof scheduleOptionsSchema>;

/** When a schedule fires. */
export interface Timing extends Pick<ScheduleOptions, "cron" | "timezone"> {
  paused: boolean;
  /** The time of the earliest run that has not been submitted. Null until a worker has seen a record of release 1.0. */
  dueAt: number | null;
}

export interface StoredRequests {
  id: string;
  count: number;
  bytes: number;
  digest: string;
  pages: number;
}

/** What a schedule runs: requests as a batch, or the projection with this name. */
export type ScheduledWork =
  { requests: StoredRequests; projection?: undefined } | { projection: string; requests?: undefined };

export const lastRunSchema = z.object({
  at: z.string(),
  batch_id: z.string().nullable(),
  run_id: z.string().optional().describe("The projection's run, if one was started"),
  error: z.string().nullable(),
});

/** A schedule as it is stored. Its BullMQ job scheduler follows from this and is never the source of truth. */
export type ScheduleRecord = ScheduleOptions &
  Timing &
  ScheduledWork & { name: string; lastRun: z.infer<typeof lastRunSchema> | null };

export async function findSchedule(store: Store, name: string): Promise<ScheduleRecord | undefined> {
  const { format, definition, paused, dueAt, lastRun } = await store.redis.hgetall(store.keys.schedule(name));
  if (!definition) return undefined;
  assertReadable(format, `Schedule ${name}`, PROJECTION_SCHEDULE_FORMAT);
  return {
    ...JSON.parse(definition),
    name,
    paused: paused === "1",
    dueAt: dueAt ? Number(dueAt) : null,
    lastRun: lastRun ? JSON.parse(lastRun) : null,
  };
}

/** Takes the schedule's name, then fields and their values. Does nothing if the schedule has been deleted. */
export const updateSchedule = defineScript<null>(
  "update-schedule",
  `local schedule = prefix .. "schedule:" .. ARGV[1]
  if call("EXISTS", schedule) == 1 then call("HSET", schedule, unpack(ARGV, 2)) end`,
);

export function unknownSchedule(name: string): StoreError {
  return new StoreError("not_found", `There is no schedule ${JSON.stringify(name)}.`);
}

export async function readSchedule(store: Store, name: string): Promise<ScheduleRecord> {
  const record = await findSchedule(store, name);
  if (!record) throw unknownSchedule(name);
  return record;
}

export async function listScheduleNames(store: Store): Promise<string[]> {
  return (await store.redis.smembers(store.keys.schedules)).sort();
}
