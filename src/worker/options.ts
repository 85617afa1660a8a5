import type { Logger } from "pino";
import type { Store } from "../queue/store.ts";
import type { DatasetCache } from "./dataset-cache.ts";
import type { LightPool } from "./light-pool.ts";
import type { ThreadPool } from "./thread-pool.ts";

export interface WorkerOptions {
  /** Threads for heavy models, and at most as many again for light ones. */
  threads: number;
  /** The folder of plug-ins that each thread loads. */
  modelsDir?: string;
  /** Jobs held at a time. */
  concurrency: number;
  timeoutMs: number;
  attempts: number;
  retryDelayMs: number;
  lockMs: number;
  maxStalls: number;
  shutdownMs: number;
  keepCompleted: number;
  keepFailed: number;
}

/** What the parts of one worker process share. */
export interface WorkerContext {
  name: string;
  store: Store;
  options: WorkerOptions;
  log: Logger;
  light: LightPool;
  heavy: ThreadPool;
  datasets: DatasetCache;
}
