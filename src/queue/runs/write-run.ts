import { FORMAT_VERSION } from "../format.ts";
import { readLua } from "../script.ts";
import type { Store } from "../store.ts";

export const WRITE_RUN_LUA = `local RUN_FORMAT = ${FORMAT_VERSION}\n${readLua("./write-run.lua", import.meta.url)}`;

/** The settings that `writeRun` needs. */
export function retentionOf(store: Store): { jobMs: number; historyMs: number; historyRuns: number } {
  return { jobMs: store.jobRetentionMs, historyMs: store.historyRetentionMs, historyRuns: store.historyMaxRuns };
}
