import { BULLMQ_LUA } from "../bullmq/job-storage.ts";
import { FORMAT_VERSION } from "../format.ts";
import { QUEUE_NAMES } from "../keys.ts";
import { readLua } from "../script.ts";

export const PROJECTIONS_LUA = `${BULLMQ_LUA}
local PROJECTION_FORMAT = ${FORMAT_VERSION}
local projectionParts = prefix .. "${QUEUE_NAMES.projections}:"
${readLua("./projections.lua", import.meta.url)}`;
