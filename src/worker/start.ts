import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { listModels } from "../models/registry.ts";
import { messageOf } from "../queue/errors.ts";
import type { Store } from "../queue/store.ts";
import { coalesceWrites } from "./coalesce-writes.ts";
import { createDatasetCache } from "./dataset-cache.ts";
import { createJobWorker } from "./job-worker.ts";
import { LightPool } from "./light-pool.ts";
import { startMaintenance } from "./maintenance.ts";
import type { WorkerContext, WorkerOptions } from "./options.ts";
import { createProjectionWorker } from "./projections/worker.ts";
import { createScheduleWorker } from "./schedule-worker.ts";
import { createSearchWorker } from "./search-worker.ts";
import { ThreadPool } from "./thread-pool.ts";

/** The time for handing interrupted jobs back. If Redis is down they return as stalled jobs instead. */
const HAND_BACK_MS = 2_000;

export interface RunningWorker {
  /** Finishes the active jobs, or at the deadline hands them back. Returns in bounded time whatever Redis does. */
  stop(): Promise<void>;
}

async function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  const done = new AbortController();
  try {
    return await Promise.race([work.then(() => true), sleep(milliseconds, false, { signal: done.signal })]);
  } finally {
    done.abort();
  }
}

/** `store` must have a connection of the `patient` mode, whose commands wait out an outage. */
export function startWorker(store: Store, options: WorkerOptions, log: Logger): RunningWorker {
  coalesceWrites(store.redis);
  const onThreadError = (error: unknown): void => log.error({ reason: messageOf(error) }, "thread error");
  const lightThreads = new ThreadPool({ least: 1, most: options.threads }, options, onThreadError);
  const heavy = new ThreadPool({ least: 0, most: options.threads }, options, onThreadError);
  const light = new LightPool(lightThreads, options.threads);
  // BullMQ makes the name part of a Redis client name, which allows no spaces.
  const name = `${hostname()}-${process.pid}`.replace(/[^\w.-]/g, "_");
  const context: WorkerContext = { name, store, options, log, light, heavy, datasets: createDatasetCache(store) };
  const workers = [
    createJobWorker(context),
    createScheduleWorker(context),
    createSearchWorker(context),
    createProjectionWorker(context),
  ];
  const stopping = new AbortController();
  for (const worker of workers) worker.start();
  startMaintenance(context, stopping.signal);
  const models = listModels().map((model) => model.name);
  log.info({ worker: name, threads: options.threads, models }, "worker started");

  return {
    async stop() {
      stopping.abort();
      log.info({ worker: name }, "worker stopping");
      const closed = Promise.all(workers.map((worker) => worker.close()));
      // Without Redis no job can finish, so there is little to wait for.
      const deadline = store.redis.status === "ready" ? options.shutdownMs : Math.min(options.shutdownMs, HAND_BACK_MS);
      const finished = await within(deadline, closed);
      if (!finished) log.warn({ worker: name }, "stopping at the deadline; unfinished jobs will run again");
      await Promise.all([lightThreads.stop(), heavy.stop()]);
      if (!(await within(HAND_BACK_MS, closed))) for (const worker of workers) worker.abandon();
    },
  };
}
