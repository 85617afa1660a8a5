import { pino } from "pino";
import { closeStore } from "../../queue/store.ts";
import { loadPlugins } from "../../worker/plugins.ts";
import { openConnectedStore } from "../redis.ts";
import { startLoneWorker } from "../worker.ts";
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
    const worker = await startLoneWorker(settings, log);
    return { stop: () => worker.stop().finally(plugins.unload) };
  } catch (error) {
    plugins.unload();
    throw error;
  }
}
