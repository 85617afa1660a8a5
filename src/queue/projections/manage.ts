import { listSome, quote } from "../../input/wording.ts";
import { StoreError } from "../errors.ts";
import { listSchedules } from "../schedules/status.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";
import { PROJECTIONS_LUA } from "./lua.ts";
import { readProjection, unknownProjection } from "./records.ts";
import { getProjection, type ProjectionStatus } from "./status.ts";
import { cancelRun } from "./steps.ts";

/** Stops the run in progress, if there is one. The current run stays. */
export async function cancelProjection(store: Store, name: string): Promise<ProjectionStatus> {
  await cancelRun(store, (await readProjection(store, name)).latestRunId);
  return getProjection(store, name);
}

const remove = defineScript<number>(
  "delete-projection",
  `${PROJECTIONS_LUA}
  local name = ARGV[1]
  call("SREM", prefix .. "projections", name)
  for _, id in ipairs(call("LRANGE", runListKey(name), 0, -1)) do
    stopRun(id, "cancelled")
    removeProjectionRun(name, id)
  end
  return call("DEL", projectionKey(name))`,
);

/** Removes the projection from Redis, with its adjustments and its runs. The archive keeps its rows. */
export async function deleteProjection(store: Store, name: string): Promise<void> {
  const schedules = (await listSchedules(store)).filter(({ projection }) => projection === name);
  if (schedules.length > 0) {
    const names = listSome(schedules.map((schedule) => quote(schedule.name)));
    throw new StoreError("conflict", `The schedule ${names} runs this projection. Delete the schedule first.`);
  }
  if ((await remove(store, name)) === 0) throw unknownProjection(name);
}
