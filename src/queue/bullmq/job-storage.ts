import { FORMAT_VERSION } from "../format.ts";
import { QUEUE_NAMES } from "../keys.ts";
import { readLua } from "../script.ts";

/**
 * Lua functions that read and write BullMQ's own data. BullMQ's calls cannot be made conditional on other keys, and
 * one result for each job needs that. Only this folder knows how a job is stored, and
 * test/queue/bullmq-contract.test.ts compares it with the installed BullMQ.
 */
export const BULLMQ_LUA = `
local JOB_FORMAT = "${FORMAT_VERSION}"
local jobs = prefix .. "${QUEUE_NAMES.jobs}:"
local results = prefix .. "${QUEUE_NAMES.results}:"
${readLua("./read-jobs.lua", import.meta.url)}
${readLua("./write-jobs.lua", import.meta.url)}`;
