import { pino } from "pino";
import { closeStore } from "../../queue/store.ts";
import { loadPlugins } from "../../worker/plugins.ts";
import { findRedisUrl } from "../redis.ts";
import { startWorkerOn } from "../worker.ts";
import { openConnectedStore } from "./connect.ts";
import { settingsFrom } from "./settings.ts";
import type { RunningWorker, WorkerOptions } from "./types.ts";

export async function openWorker(options: WorkerOptions): Promise<RunningWorker> {
  const settings = settingsFrom(options);
  const plugins = await loadPlugins(settings.MODELS_DIR);
  try {
    // A worker waits for Redis for ever, which would hide a wrong address from the caller.
    closeStore(await openConnectedStore(settings));
    // Standard output is the calling program's.
    const log = pino({ level: settings.LOG_LEVEL }, process.stderr);
    const worker = startWorkerOn(settings, await findRedisUrl(settings), log, true);
    let stopped: Promise<void> | undefined;
    return { stop: () => (stopped ??= worker.stop().finally(plugins.unload)) };
  } catch (error) {
    plugins.unload();
    throw error;
  }
}
