import { FORMAT_VERSION } from "../format.ts";
import { readLua } from "../script.ts";

/** How a run's status and a batch's count spell "completed" in Redis. */
export const STORED_COMPLETED = "succeeded";

export const BATCH_LUA = `local BATCH_FORMAT, COMPLETED_COUNT = "${FORMAT_VERSION}", "${STORED_COMPLETED}"
${readLua("./batch.lua", import.meta.url)}`;
