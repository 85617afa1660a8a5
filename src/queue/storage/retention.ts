import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { PACKED_RUN_FORMAT } from "../format.ts";
import { retentionOf, WRITE_RUN_LUA } from "../runs/write-run.ts";
import { defineScript, readLua } from "../script.ts";
import type { Store } from "../store.ts";

export const RETENTION_LUA = `${BULLMQ_LUA}${WRITE_RUN_LUA}
local PACKED_RUN_FORMAT = ${PACKED_RUN_FORMAT}
${readLua("./retention.lua", import.meta.url)}`;

/** The argument that a script decodes as `retention`. */
export const retentionArgument = (store: Store): string => JSON.stringify(retentionOf(store));

const sweep = defineScript<number>("sweep", RETENTION_LUA + readLua("./sweep.lua", import.meta.url));

/**
 * Applies the retention settings to the next page of what is stored, if a sweep is due or under way. True if there is
 * more to do. `restart` begins a sweep at once.
 */
export async function sweepPage(store: Store, restart = false): Promise<boolean> {
  return (await sweep(store, retentionArgument(store), Number(restart))) === 1;
}
