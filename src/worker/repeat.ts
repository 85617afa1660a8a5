import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { messageOf } from "../queue/errors.ts";

const ERROR_PAUSE_MS = 1_000;
const WARNING_INTERVAL_MS = 30_000;

/**
 * Runs a maintenance step every `periodMs` until the signal aborts, and logs its errors. A step that gives true has
 * more to do, and runs again at once. The pauses do not keep the process alive.
 */
export async function repeat(
  { log, signal }: { log: Logger; signal: AbortSignal },
  name: string,
  periodMs: number,
  step: () => Promise<unknown>,
): Promise<void> {
  let warnedAt = 0;
  while (!signal.aborted) {
    let pause = periodMs;
    try {
      if ((await step()) === true) continue;
    } catch (error) {
      if (!signal.aborted && Date.now() - warnedAt > WARNING_INTERVAL_MS) {
        warnedAt = Date.now();
        log.warn({ step: name, reason: messageOf(error) }, "maintenance failed");
      }
      pause = Math.max(periodMs, ERROR_PAUSE_MS);
    }
    await sleep(pause, undefined, { ref: false });
  }
}
