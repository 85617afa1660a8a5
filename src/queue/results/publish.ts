import { readLua } from "../script.ts";

/**
 * A consumer's BullMQ retries a result by these options while no worker of the service is up. Its backoff has no
 * ceiling, so the attempts end before it grows long, and `requeueResults` takes over. `removeOnFail` overrides the
 * consumer's own setting, which could delete a result that was never stored.
 */
const RESULT_OPTIONS = { attempts: 9, backoff: { type: "exponential", delay: 1_000 }, removeOnFail: false };

export const PUBLISH_LUA = `local RESULT_OPTIONS = '${JSON.stringify(RESULT_OPTIONS)}'
${readLua("./publish.lua", import.meta.url)}`;
