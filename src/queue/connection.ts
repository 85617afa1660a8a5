import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { Cluster, Redis, type RedisOptions } from "ioredis";
import { parseRedisUrl, type RedisAddress } from "./redis-url.ts";

export { parseRedisUrl, redactUrl } from "./redis-url.ts";

export interface RedisTarget {
  url: string;
  /** PEM file of the authorities to trust, in place of Node's own. */
  caFile?: string;
}

export type RedisClient = Redis | Cluster;

/**
 * `fail-fast` serves requests: a command fails at once while disconnected, which includes the moment after `connect`,
 * and within four seconds if Redis is silent. It cannot carry blocking commands.
 * `patient` serves BullMQ workers: commands wait until Redis is back.
 */
export type ConnectionMode = "fail-fast" | "patient";

const ANSWER_TIMEOUT_MS = 4000;

const MODE_OPTIONS = {
  "fail-fast": {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    // A command whose caller was told that it failed must not run later.
    autoResendUnfulfilledCommands: false,
    commandTimeout: ANSWER_TIMEOUT_MS,
    socketTimeout: ANSWER_TIMEOUT_MS,
  },
  patient: {
    enableOfflineQueue: true,
    maxRetriesPerRequest: null,
    // Drops a connection that died without a reset. BullMQ blocks for ten seconds at most.
    socketTimeout: 30_000,
  },
} satisfies Record<ConnectionMode, RedisOptions>;

const reconnectDelay = (attempt: number): number => Math.min(attempt * 100, 1000);

/** Opens a client that reconnects for ever. BullMQ takes it as `connection` and leaves closing it to the caller. */
export function connect(target: RedisTarget, mode: ConnectionMode): RedisClient {
  const address = parseRedisUrl(target.url);
  const options = {
    ...MODE_OPTIONS[mode],
    username: address.username,
    password: address.password ?? (address.username && ""),
    tls: tlsOptions(address, target.caFile),
    connectTimeout: ANSWER_TIMEOUT_MS,
    // Otherwise closing a client whose socket is already gone keeps the process alive for two seconds.
    disconnectTimeout: 200,
    keepAlive: 10_000,
  } satisfies RedisOptions;
  const client =
    address.topology === "cluster" ? connectToCluster(address, options, mode) : connectToMaster(address, options, mode);
  // Commands report their own failures; without a listener ioredis prints every failed attempt to reconnect.
  client.on("error", () => {});
  return client;
}

type SharedOptions = Omit<RedisOptions, "replyMapping" | "tls"> & { tls?: ConnectionOptions };

function connectToMaster(address: RedisAddress, options: SharedOptions, mode: ConnectionMode): Redis {
  const client = new Redis({
    ...options,
    ...(address.topology === "sentinel" ? sentinelOptions(address, options.tls) : address.hosts[0]),
    db: address.db,
    retryStrategy: reconnectDelay,
    // A master that was demoted refuses writes. Reconnecting finds the new one, and 2 also resends the command.
    reconnectOnError: (error) => /\bREADONLY\b/.test(error.message) && (mode === "patient" ? 2 : 1),
  });
  client.on("error", (error: Error) => {
    // ioredis would carry on in database 0, among somebody else's keys.
    if (error.message.includes("DB index is out of range")) client.disconnect(true);
  });
  return client;
}

function sentinelOptions(address: RedisAddress, tls: ConnectionOptions | undefined): SharedOptions {
  return {
    sentinels: address.hosts,
    name: address.masterName,
    sentinelUsername: address.sentinelUsername,
    sentinelPassword: address.sentinelPassword,
    sentinelRetryStrategy: reconnectDelay,
    sentinelReconnectStrategy: () => 5000,
    sentinelCommandTimeout: ANSWER_TIMEOUT_MS,
    // Leave the old master as soon as the sentinels announce a new one: later writes to it would be lost.
    failoverDetector: true,
    enableTLSForSentinelMode: address.tls,
    sentinelTLS: tls,
  };
}

function connectToCluster(address: RedisAddress, options: SharedOptions, mode: ConnectionMode): Cluster {
  const { enableOfflineQueue, ...redisOptions } = options;
  const cluster = new Cluster(address.hosts, {
    redisOptions,
    enableOfflineQueue,
    clusterRetryStrategy: reconnectDelay,
    slotsRefreshTimeout: ANSWER_TIMEOUT_MS,
    // Each retry while a node is down counts as a redirection.
    maxRedirections: mode === "patient" ? Number.MAX_SAFE_INTEGER : 8,
    retryDelayOnFailover: 250,
    retryDelayOnClusterDown: 250,
    // Certificates name hosts, so the names must not be swapped for addresses.
    dnsLookup: (hostname, done) => done(null, hostname),
  });
  // The cluster's own error says only that no node answered. A node's says why, such as a wrong password.
  let cause = "";
  cluster.on("node error", (error: Error) => {
    if (error.message !== "Connection is closed.") cause = error.message;
  });
  cluster.on("error", (error: Error) => {
    if ("lastNodeError" in error) error.message = `${error.message} ${cause}`.trim();
  });
  return cluster;
}

function tlsOptions(address: RedisAddress, caFile: string | undefined): ConnectionOptions | undefined {
  if (!address.tls) {
    if (caFile) throw new Error("A CA file is set, but the Redis URL does not use TLS. Start the URL with rediss.");
    return undefined;
  }
  const { host } = address.hosts[0];
  return {
    ca: caFile ? readAuthorities(caFile) : undefined,
    // Hosted Redis routes by SNI, which Node sends only when asked.
    servername: address.topology === "single" && !isIP(host) ? host : undefined,
  };
}

function readAuthorities(file: string): string {
  let pem: string;
  try {
    pem = readFileSync(file, "utf8");
  } catch (error) {
    throw new Error(`Cannot read the Redis CA file: ${(error as Error).message}`);
  }
  if (!pem.includes("CERTIFICATE-----")) throw new Error(`The Redis CA file ${file} holds no PEM certificate.`);
  return pem;
}
