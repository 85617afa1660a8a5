// Workers are counted by their heartbeats. A list of connections would count a frozen worker, and some hosts give none.
import { defineScript } from "./script.ts";
import type { Store } from "./store.ts";

export const HEARTBEAT_MS = 2_000;
const SILENCE_MS = 10_000;

const beat = defineScript<null>(
  "heartbeat",
  `allowWritesWhenFull()
  call("ZREMRANGEBYSCORE", prefix .. "workers", 0, now - ${SILENCE_MS})
  call("ZADD", prefix .. "workers", now, ARGV[1])`,
);
const count = defineScript<number>(
  "count-workers",
  `return call("ZCOUNT", prefix .. "workers", now - ${SILENCE_MS}, "+inf")`,
);

export async function sendHeartbeat(store: Store, workerId: string): Promise<void> {
  await beat(store, workerId);
}

export async function removeWorker(store: Store, workerId: string): Promise<void> {
  await store.redis.zrem(store.keys.workers, workerId);
}

export function countWorkers(store: Store): Promise<number> {
  return count(store);
}
