import { Queue } from "bullmq";
import type { OutputFormat } from "../pipeline/result.ts";
import type { RedisClient } from "./connection.ts";
import { createKeys, type Keys, QUEUE_NAMES } from "./keys.ts";
import type { RunArchive } from "./runs/archive.ts";

export interface StoreOptions {
  prefix: string;
  /** For requests that name none. */
  outputFormat: OutputFormat;
  jobRetentionMs: number;
  historyRetentionMs: number;
  historyMaxRuns: number;
  projectionRetentionMs: number;
  /** How long Redis keeps the result of a run that the archive has. */
  redisCopyRetentionMs: number;
  /** How long the archive keeps a run; for ever if absent. */
  archiveRetentionMs?: number;
  maxUncollectedResults: number;
  /** The share of `maxmemory` that accepted work may come to fill. */
  memoryHighWater: number;
}

/** One connection, and what every function in this folder needs beside it. */
export interface Store extends StoreOptions {
  redis: RedisClient;
  archive?: RunArchive;
  keys: Keys;
  queues: Record<keyof typeof QUEUE_NAMES, Queue>;
}

export function openStore(redis: RedisClient, options: StoreOptions, archive?: RunArchive): Store {
  const open = (name: string): Queue =>
    // Without both skips, a queue made while Redis is down hangs or never recovers.
    new Queue(name, { connection: redis, prefix: options.prefix, skipWaitingForReady: true, skipVersionCheck: true })
      // Connection errors also reach the owner of the connection, who reports them.
      .on("error", () => {});
  redis.setMaxListeners(50);
  return {
    ...options,
    redis,
    archive,
    keys: createKeys(options.prefix),
    queues: {
      jobs: open(QUEUE_NAMES.jobs),
      results: open(QUEUE_NAMES.results),
      schedules: open(QUEUE_NAMES.schedules),
      searches: open(QUEUE_NAMES.searches),
      projections: open(QUEUE_NAMES.projections),
    },
  };
}

/** Does not wait for Redis, which may be down. The queues share the connection and end with it. */
export function closeStore(store: Store): void {
  store.redis.disconnect();
  store.archive?.close();
}
