import type { Logger } from "pino";
import { closeStore, type Store } from "../queue/store.ts";
import { type RunningWorker, startWorker } from "../worker/start.ts";
import { startStorageMaintenance } from "../worker/storage-maintenance.ts";
import { connectStore, findRedisUrl, reportOnRedis, requireSupportedRedis, stopOnOldRedis } from "./redis.ts";
import { type Settings, workerOptions } from "./settings.ts";

function run(store: Store, settings: Settings, log: Logger): RunningWorker {
  const worker = startWorker(store, workerOptions(settings), log);
  const storage = startStorageMaintenance(store, log);
  let stopped: Promise<void> | undefined;
  function stop(): Promise<void> {
    stopped ??= worker
      .stop()
      .then(storage.stop)
      .finally(() => closeStore(store));
    return stopped;
  }
  stopOnOldRedis(store, log, stop);
  return { stop };
}

/** A worker on a connection of its own. `reportsOnRedis` is for a process in which nothing else does. */
export function startWorkerOn(settings: Settings, url: string, log: Logger, reportsOnRedis = false): RunningWorker {
  const store = connectStore(settings, url, "patient");
  if (reportsOnRedis) reportOnRedis(store, url, log);
  return run(store, settings, log);
}

/** A worker in a process without the API. It finds Redis itself, and refuses one that is too old. */
export async function startLoneWorker(settings: Settings, log: Logger): Promise<RunningWorker> {
  const url = await findRedisUrl(settings);
  const store = connectStore(settings, url, "patient");
  reportOnRedis(store, url, log);
  try {
    await requireSupportedRedis(store);
  } catch (error) {
    closeStore(store);
    throw error;
  }
  return run(store, settings, log);
}
