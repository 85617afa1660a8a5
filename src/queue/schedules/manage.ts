import { z } from "zod";
import { RequestError } from "../../input/errors.ts";
import type { InputItem } from "../../input/split/index.ts";
import { describePayload } from "../../pipeline/describe.ts";
import type { Requests } from "../batches/spool.ts";
import { requireCapacity } from "../capacity.ts";
import { StoreError } from "../errors.ts";
import { FORMAT_VERSION, optionalIsoTime } from "../format.ts";
import { newId } from "../ids.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import {
  findSchedule,
  listScheduleNames,
  readSchedule,
  type ScheduleOptions,
  type ScheduleRecord,
  unknownSchedule,
} from "./records.ts";
import { nextRunTime, syncTimer } from "./timers.ts";

const MAX_SCHEDULES = 1_000;
/** How long requests stay that no schedule holds: those of a failed upload, or replaced ones that a run is reading. */
const ORPHAN_MS = 3_600_000;

export const scheduleSchema = z.object({
  name: z.string(),
  cron: z.string(),
  timezone: z.string(),
  deliver: z.string(),
  paused: z.boolean(),
  requests: z.number(),
  next_run_at: z.string().nullable(),
  last_run: z.object({ at: z.string(), batch_id: z.string().nullable(), error: z.string().nullable() }).nullable(),
});
export type Schedule = z.infer<typeof scheduleSchema>;

const RELEASE_LUA = `
local name, names = ARGV[1], prefix .. "schedules"
local schedule = prefix .. "schedule:" .. name
local formerRequests = call("HGET", schedule, "requestsId")
local function releaseRequests()
  if formerRequests then call("PEXPIRE", prefix .. "schedule-requests:" .. formerRequests, ${ORPHAN_MS}) end
end
`;

const define = defineScript<number>(
  "define-schedule",
  `${RELEASE_LUA}
  if not formerRequests and call("SCARD", names) >= ${MAX_SCHEDULES} then return 0 end
  call("HSET", schedule, "format", ${FORMAT_VERSION}, "requestsId", ARGV[2], "definition", ARGV[3])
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

/** Sets a field, unless the schedule has been deleted. */
export const updateSchedule = defineScript<number>(
  "update-schedule",
  `local schedule = prefix .. "schedule:" .. ARGV[1]
  if call("EXISTS", schedule) == 1 then call("HSET", schedule, ARGV[2], ARGV[3]) end`,
);

/** Whoever makes the schedule should hear of this now, not find a failure every morning. */
function refuseUnreadable(item: InputItem, position: number): void {
  if (item.refusal) throw new RequestError(item.refusal.code, `Request ${position}: ${item.refusal.message}`);
  if (describePayload(item.payload).model !== null) return;
  throw new RequestError("invalid_request", `Request ${position} is unreadable or has no model_name.`);
}

/** Creates the schedule or replaces it. A paused one stays paused. */
export async function saveSchedule(
  store: Store,
  name: string,
  options: ScheduleOptions,
  requests: Requests,
): Promise<Schedule> {
  await requireCapacity(store, { bytes: requests.bytes, jobs: 0 });
  const id = newId("s");
  const key = store.keys.scheduleRequests(id);
  let [position, pages] = [0, 0];
  for await (const page of requests.pages()) {
    for (const item of page) refuseUnreadable(item, ++position);
    [pages] = await Promise.all([store.redis.rpush(key, JSON.stringify(page)), store.redis.pexpire(key, ORPHAN_MS)]);
  }
  const { count, bytes, digest } = requests;
  const { cron, timezone, deliver } = options;
  const definition = { cron, timezone, deliver, requests: { id, count, bytes, digest, pages } };
  if (!(await define(store, name, id, JSON.stringify(definition)))) {
    throw new StoreError("conflict", `There are ${MAX_SCHEDULES} schedules, the most allowed. Delete one.`);
  }
  await syncTimer(store, name);
  return getSchedule(store, name);
}

async function present(store: Store, record: ScheduleRecord): Promise<Schedule> {
  const { name, cron, timezone, deliver, paused, requests, lastRun } = record;
  const next_run_at = optionalIsoTime(await nextRunTime(store, name));
  return { name, cron, timezone, deliver, paused, requests: requests.count, next_run_at, last_run: lastRun };
}

export async function getSchedule(store: Store, name: string): Promise<Schedule> {
  return present(store, await readSchedule(store, name));
}

export async function listSchedules(store: Store): Promise<Schedule[]> {
  const records = await Promise.all((await listScheduleNames(store)).map((name) => findSchedule(store, name)));
  return Promise.all(records.flatMap((record) => (record ? [present(store, record)] : [])));
}

/** Runs that fall due during a pause are skipped, not made up. */
export async function setSchedulePaused(store: Store, name: string, paused: boolean): Promise<Schedule> {
  await updateSchedule(store, name, "paused", Number(paused));
  await syncTimer(store, name);
  return getSchedule(store, name);
}

export async function deleteSchedule(store: Store, name: string): Promise<void> {
  const removed = await remove(store, name);
  await syncTimer(store, name);
  if (!removed) throw unknownSchedule(name);
}
