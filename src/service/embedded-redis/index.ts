import { setTimeout as sleep } from "node:timers/promises";
import {
  createPrivateFolder,
  findRunning,
  newRecord,
  readRecord,
  redisFolder,
  type ServerRecord,
  urlOf,
  withStartLock,
  writeConfig,
  writeRecord,
} from "./folder.ts";
import { freePort, isListening } from "./ports.ts";
import { provideRedis } from "./provision.ts";
import type { Log, RedisProcess, RedisRuntime } from "./runtime.ts";
import { ping, waitForServer } from "./start-up.ts";

export interface EmbeddedRedis {
  url: string;
  stop(): Promise<void>;
}

export interface EmbeddedRedisOptions {
  dataDir: string;
  /** As Redis writes it, such as `8gb`. Half of the machine's memory if absent. */
  maxMemory?: string;
  log: Log;
}

interface RunningServer {
  record: ServerRecord;
  /** Absent while the server belongs to another process. */
  server?: RedisProcess;
}

const WATCH_INTERVAL_MS = 250;
const RETRY_INTERVAL_MS = 5000;
const STOP_TIMEOUT_MS = 20_000;

/** The URL of the Redis that a running `serve` keeps in `dataDir`. */
export async function findEmbeddedRedis(dataDir: string): Promise<string | undefined> {
  const record = await findRunning(redisFolder(dataDir));
  return record && urlOf(record);
}

/**
 * Keeps a private Redis running in `dataDir` until `stop`. If another process already runs one there, this one shares
 * it, and takes over at the same address when it goes.
 */
export async function startEmbeddedRedis({ dataDir, maxMemory, log }: EmbeddedRedisOptions): Promise<EmbeddedRedis> {
  const folder = redisFolder(dataDir);
  await createPrivateFolder(folder);
  const runtime = await provideRedis(log);
  let current = await startOrShare(runtime, folder, maxMemory);
  const { record, server } = current;
  if (server) await waitForServer(server, folder, async () => (await ping(record.port, record.password)) === "+PONG");
  log.info(`${server ? "Started Redis" : "Sharing another process's Redis"} on port ${record.port}, data in ${folder}`);

  const stopping = new AbortController();
  const pause = (ms: number) => sleep(ms, undefined, { signal: stopping.signal }).catch(() => {});

  async function keepRunning(): Promise<void> {
    const { signal } = stopping;
    while (true) {
      await pause(WATCH_INTERVAL_MS);
      if (signal.aborted) return;
      if (current.server ? current.server.isRunning() : await findRunning(folder)) continue;
      try {
        current = await startOrShare(runtime, folder, maxMemory, record);
        if (current.server) log.warn("Redis had stopped; started it again from its append-only file");
      } catch (error) {
        log.warn(`Cannot restart Redis: ${(error as Error).message}`);
        await pause(RETRY_INTERVAL_MS);
      }
    }
  }
  const watching = keepRunning();

  return {
    url: urlOf(record),
    async stop() {
      stopping.abort();
      await watching;
      // Redis refuses to stop while it cannot write its file.
      const deadline = setTimeout(() => current.server?.kill("SIGKILL"), STOP_TIMEOUT_MS);
      await current.server?.kill("SIGTERM");
      clearTimeout(deadline);
    },
  };
}

/** `address` is one that clients already hold, and so cannot change. */
function startOrShare(
  runtime: RedisRuntime,
  folder: string,
  maxMemory?: string,
  address?: ServerRecord,
): Promise<RunningServer> {
  return withStartLock(folder, async () => {
    const running = await findRunning(folder);
    if (running) return { record: running };

    const record = address ?? (await chooseAddress(folder));
    if (await isListening(record.port)) throw new Error(`Another program has taken port ${record.port}.`);
    await writeConfig(folder, record, maxMemory);
    const server = await runtime.launch(folder, record.port);
    try {
      await writeRecord(folder, { ...record, pid: server.pid });
      await waitForServer(server, folder, () => isListening(record.port));
    } catch (error) {
      await server.kill("SIGTERM");
      throw error;
    }
    return { record, server };
  });
}

/** Keeps the last address, so that workers reconnect. Whoever took the port may have been sent the password. */
async function chooseAddress(folder: string): Promise<ServerRecord> {
  const last = await readRecord(folder);
  const port = await freePort(last?.port);
  return port === last?.port ? last : newRecord(port);
}
