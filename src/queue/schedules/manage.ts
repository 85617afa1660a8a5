import type { Requests } from "../batches/spool.ts";
import { StoreError } from "../errors.ts";
import { FORMAT_VERSION, PROJECTION_SCHEDULE_FORMAT } from "../format.ts";
import { readProjection } from "../projections/records.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { readSchedule, type ScheduledWork, type ScheduleOptions, unknownSchedule, updateSchedule } from "./records.ts";
import { ORPHAN_MS, storeRequests } from "./requests.ts";
import { getSchedule, type Schedule } from "./status.ts";
import { nextTime, syncTimer } from "./timers.ts";

const MAX_SCHEDULES = 1_000;

const RELEASE_LUA = `
local name, names = ARGV[1], prefix .. "schedules"
local schedule = prefix .. "schedule:" .. name
local formerRequests = call("HGET", schedule, "requestsId")
local function releaseRequests()
  if formerRequests then call("PEXPIRE", prefix .. "schedule-requests:" .. formerRequests, ${ORPHAN_MS}) end
end
`;

// A run that is already due stays due, whatever the new pattern says.
const define = defineScript<number>(
  "define-schedule",
  `${RELEASE_LUA}
  if not formerRequests and call("SCARD", names) >= ${MAX_SCHEDULES} then return 0 end
  call("HSET", schedule, "format", ARGV[5], "requestsId", ARGV[2], "definition", ARGV[3])
  if (tonumber(call("HGET", schedule, "dueAt")) or math.huge) > now then call("HSET", schedule, "dueAt", ARGV[4]) end
  releaseRequests()
  call("PERSIST", prefix .. "schedule-requests:" .. ARGV[2])
  call("SADD", names, name)
  return 1`,
);

const remove = defineScript<number>(
  "delete-schedule",
  `${RELEASE_LUA}
  call("SREM", names, name)
  releaseRequests()
  return call("DEL", schedule)`,
);

/** Creates the schedule or replaces it. A paused one stays paused. */
async function save(
  store: Store,
  name: string,
  { cron, timezone, deliver }: ScheduleOptions,
  work: ScheduledWork,
): Promise<Schedule> {
  const definition = { cron, timezone, deliver, ...work };
  const format = work.requests ? FORMAT_VERSION : PROJECTION_SCHEDULE_FORMAT;
  if (!(await define(store, name, work.requests?.id ?? "", JSON.stringify(definition), nextTime(definition), format))) {
    throw new StoreError("conflict", `There are ${MAX_SCHEDULES} schedules, the most allowed. Delete one.`);
  }
  await syncTimer(store, name);
  return getSchedule(store, name);
}

export async function saveSchedule(
  store: Store,
  name: string,
  options: ScheduleOptions,
  requests: Requests,
): Promise<Schedule> {
  return save(store, name, options, { requests: await storeRequests(store, requests) });
}

export async function saveProjectionSchedule(
  store: Store,
  name: string,
  options: ScheduleOptions,
  projection: string,
): Promise<Schedule> {
  await readProjection(store, projection);
  return save(store, name, options, { projection });
}

/** Runs that fall due during a pause are skipped, not made up. */
export async function setSchedulePaused(store: Store, name: string, paused: boolean): Promise<Schedule> {
  const record = await readSchedule(store, name);
  if (record.paused !== paused) await updateSchedule(store, name, "paused", Number(paused), "dueAt", nextTime(record));
  await syncTimer(store, name);
  return getSchedule(store, name);
}

export async function deleteSchedule(store: Store, name: string): Promise<void> {
  const removed = await remove(store, name);
  await syncTimer(store, name);
  if (!removed) throw unknownSchedule(name);
}

export { listSchedules, type Schedule } from "./status.ts";
