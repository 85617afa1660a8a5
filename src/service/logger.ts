import { destination, type Logger, pino } from "pino";

/** Writes in the background, so that a line a job does not slow the worker. pino flushes it at exit. */
export function createLogger(level: string): Logger {
  return pino({ level }, destination({ sync: false }));
}
