import { WRITE_RUN_LUA } from "../runs/write-run.ts";
import { defineScript } from "../script.ts";
import type { Store } from "../store.ts";

/** Workers check the archive every second or so. */
const SILENCE_MS = 60_000;

export interface ArchiveStatus {
  /** `failing` if the last try failed, and `unattended` if no worker has tried for a minute. */
  state: "ok" | "failing" | "unattended";
  /** Runs that Redis holds for the archive. */
  waitingRuns: number;
  /** How long the run that is next in line has waited. */
  lagSeconds: number;
  summary: string;
}

const read = defineScript<[waiting: number, lagMs: number, silentMs: number, error: string | null]>(
  "archive-status",
  `${WRITE_RUN_LUA}
  local first = call("ZRANGE", unarchived, 0, 0)[1]
  local endedAt = first and tonumber(call("HGET", runKey(first), "endedAt")) or nowMicroseconds
  local state = call("HMGET", prefix .. "archive", "triedAt", "error")
  return { call("ZCARD", unarchived), (nowMicroseconds - endedAt) / 1000, now - (state[1] or 0), state[2] }`,
);

/** Null if there is no archive and no run waits for one. */
export async function readArchiveStatus(store: Store): Promise<ArchiveStatus | null> {
  const [waitingRuns, lagMs, silentMs, error] = await read(store);
  const isSilent = silentMs > SILENCE_MS;
  if (!store.archive && isSilent && waitingRuns === 0) return null;
  const state = isSilent ? "unattended" : error ? "failing" : "ok";
  const waiting = `${waitingRuns.toLocaleString("en-US")} ${waitingRuns === 1 ? "run waits" : "runs wait"} for it in Redis.`;
  const summaries = {
    ok: waitingRuns === 0 ? "The archive is up to date." : `The archive is being written. ${waiting}`,
    failing: `${error} ${waiting}`,
    unattended: `No worker with DATABASE_URL has written to the archive in the last minute. ${waiting}`,
  };
  return { state, waitingRuns, lagSeconds: lagMs / 1000, summary: summaries[state] };
}
