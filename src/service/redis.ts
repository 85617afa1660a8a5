import type { EventEmitter } from "node:events";
import type { Logger } from "pino";
import { checkCapacity } from "../queue/capacity.ts";
import { type ConnectionMode, connect, redactUrl } from "../queue/connection.ts";
import { messageOf } from "../queue/errors.ts";
import { closeStore, openStore, type Store } from "../queue/store.ts";
import { findEmbeddedRedis } from "./embedded-redis/index.ts";
import { loadSettings, type Settings, storeOptions } from "./settings.ts";

const CONNECT_MS = 5_000;

export function connectStore(settings: Settings, url: string, mode: ConnectionMode): Store {
  return openStore(connect({ url, caFile: settings.REDIS_CA_FILE }, mode), storeOptions(settings));
}

export async function findRedisUrl(settings: Settings): Promise<string> {
  const url = settings.REDIS_URL ?? (await findEmbeddedRedis(settings.DATA_DIR));
  if (url) return url;
  throw new Error(
    `No Redis: set REDIS_URL, or start "calc-engine serve" with the same DATA_DIR (${settings.DATA_DIR}).`,
  );
}

/** Resolves once Redis answers, or with the last reason why it does not. */
export function whenConnected({ redis }: Store, timeoutMs: number): Promise<string | undefined> {
  const events: EventEmitter = redis;
  return new Promise((resolve) => {
    let reason = "no answer";
    const onError = (error: unknown): void => {
      reason = messageOf(error);
      // Trying again will not mend a password.
      if (/\b(WRONGPASS|NOAUTH)\b/.test(reason)) finish();
    };
    const finish = (): void => {
      clearTimeout(timer);
      events.off("error", onError).off("ready", finish);
      resolve(redis.status === "ready" ? undefined : reason);
    };
    const timer = setTimeout(finish, timeoutMs);
    events.on("error", onError).on("ready", finish);
    if (redis.status === "ready") finish();
  });
}

/** Runs a short command against the Redis that the settings name. */
export async function withStore<T>(use: (store: Store) => Promise<T>): Promise<T> {
  const settings = loadSettings();
  const url = await findRedisUrl(settings);
  const store = connectStore(settings, url, "fail-fast");
  try {
    const fault = await whenConnected(store, CONNECT_MS);
    if (fault) throw new Error(`Cannot reach Redis at ${redactUrl(url)}: ${fault}`);
    return await use(store);
  } finally {
    closeStore(store);
  }
}

/** Logs each loss and return of the connection once, and checks each Redis that it reaches. */
export function reportOnRedis(store: Store, url: string, log: Logger): void {
  const events: EventEmitter = store.redis;
  const redis = redactUrl(url);
  let reported: string | undefined;
  events.on("error", (error) => {
    if (reported === messageOf(error)) return;
    reported = messageOf(error);
    log.error({ redis, reason: reported }, "cannot reach Redis; trying again");
  });
  events.on("ready", async () => {
    reported = undefined;
    log.info({ redis }, "connected to Redis");
    const policy = (await checkCapacity(store, { bytes: 0, jobs: 0 }).catch(() => undefined))?.evictionPolicy;
    if (policy === "noeviction") return;
    if (policy)
      log.error({ policy }, `Redis has maxmemory-policy ${policy} and may evict jobs and results; set noeviction`);
    else log.warn("cannot read Redis's memory and its maxmemory-policy; allow this user INFO");
  });
}
