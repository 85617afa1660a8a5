import { FORMAT_VERSION } from "../format.ts";
import { readLua } from "../script.ts";
import type { Store } from "../store.ts";

export const WRITE_RUN_LUA = `local RUN_FORMAT = ${FORMAT_VERSION}\n${readLua("./write-run.lua", import.meta.url)}`;

export interface Retention {
  jobMs: number;
  historyMs: number;
  historyRuns: number;
  /** How long Redis keeps the texts of an archived run. Absent without an archive. */
  redisCopyMs?: number;
}

/** The settings that the Lua functions take as `retention`. */
export function retentionOf(store: Store): Retention {
  return {
    jobMs: store.jobRetentionMs,
    historyMs: store.historyRetentionMs,
    historyRuns: store.historyMaxRuns,
    redisCopyMs: store.archive && Math.min(store.redisCopyRetentionMs, store.jobRetentionMs),
  };
}
