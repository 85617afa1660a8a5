import type { Logger } from "pino";
import { closeStore } from "../queue/store.ts";
import { type RunningWorker, startWorker } from "../worker/start.ts";
import { connectStore, reportOnRedis } from "./redis.ts";
import { type Settings, workerOptions } from "./settings.ts";

/** A worker on a connection of its own. `reportsOnRedis` is for a process in which nothing else does. */
export function startWorkerOn(settings: Settings, url: string, log: Logger, reportsOnRedis = false): RunningWorker {
  const store = connectStore(settings, url, "patient");
  if (reportsOnRedis) reportOnRedis(store, url, log);
  const worker = startWorker(store, workerOptions(settings), log);
  return {
    async stop() {
      await worker.stop();
      closeStore(store);
    },
  };
}
