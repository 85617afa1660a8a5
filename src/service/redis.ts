import type { EventEmitter } from "node:events";
import type { Logger } from "pino";
import { openArchive } from "../archive/index.ts";
import { checkCapacity } from "../queue/capacity.ts";
import { type ConnectionMode, connect, redactUrl } from "../queue/connection.ts";
import { messageOf } from "../queue/errors.ts";
import { findVersionFault } from "../queue/redis-version.ts";
import { closeStore, openStore, type Store } from "../queue/store.ts";
import { findEmbeddedRedis } from "./embedded-redis/index.ts";
import { loadSettings, type Settings, storeOptions } from "./settings.ts";

const CONNECT_MS = 5_000;
/** So that the first request finds Redis connected. A service starts without it all the same. */
const FIRST_CONNECTION_MS = 1_500;

export function connectStore(settings: Settings, url: string, mode: ConnectionMode): Store {
  const redis = connect({ url, caFile: settings.REDIS_CA_FILE }, mode);
  return openStore(
    redis,
    storeOptions(settings),
    settings.DATABASE_URL ? openArchive(settings.DATABASE_URL) : undefined,
  );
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
      // A wrong password stays wrong, so there is nothing to wait for.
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

/** Waits a moment for Redis, and throws if it answers and is too old. */
export async function requireSupportedRedis(store: Store): Promise<void> {
  const isAway = await whenConnected(store, FIRST_CONNECTION_MS);
  const fault = !isAway && (await findVersionFault(store));
  if (fault) throw new Error(fault);
}

/** For a Redis that was away at start-up, or is replaced later: `stop` is called if it turns out to be too old. */
export function stopOnOldRedis(store: Store, log: Logger, stop: () => unknown): void {
  const events: EventEmitter = store.redis;
  events.on("ready", async () => {
    const fault = await findVersionFault(store);
    if (!fault) return;
    log.fatal(fault);
    stop();
  });
}

/** A store on the Redis that the settings name, once that answers. The caller closes it. */
export async function openConnectedStore(settings: Settings): Promise<Store> {
  const url = await findRedisUrl(settings);
  const store = connectStore(settings, url, "fail-fast");
  const reason = await whenConnected(store, CONNECT_MS);
  const fault = reason ? `Cannot reach Redis at ${redactUrl(url)}: ${reason}` : await findVersionFault(store);
  if (!fault) return store;
  closeStore(store);
  throw new Error(fault);
}

/** Runs a short command against the Redis that the settings name. */
export async function withStore<T>(use: (store: Store) => Promise<T>): Promise<T> {
  const store = await openConnectedStore(loadSettings());
  try {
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
