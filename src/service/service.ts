import { EventEmitter, once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { isLoopback } from "../http/access.ts";
import { DASHBOARD_PATH } from "../http/dashboard.ts";
import { createServer } from "../http/server.ts";
import { closeStore } from "../queue/store.ts";
import { startEmbeddedRedis } from "./embedded-redis/index.ts";
import { createLogger } from "./logger.ts";
import { connectStore, reportOnRedis, requireSupportedRedis, stopOnOldRedis } from "./redis.ts";
import { type Settings, toMs } from "./settings.ts";
import { createProjectionThreads } from "./threads.ts";
import { startWorkerOn } from "./worker.ts";

/** For callers of /calculate to fetch the results of the last jobs, and then for the last answers to leave. */
const LAST_ANSWERS_MS = 300;

export interface RunningService {
  url: string;
  stop(): Promise<void>;
}

/** Gives a wait for the requests in progress. Closing a server would also wait for connections that are kept alive. */
function watchRequests(server: Server): () => Promise<unknown> {
  const events = new EventEmitter();
  let unanswered = 0;
  server.on("request", (_request, response) => {
    unanswered++;
    response.once("close", () => --unanswered === 0 && events.emit("answered"));
  });
  return async () => unanswered > 0 && once(events, "answered");
}

/** The API and dashboard, with a worker and an embedded Redis where they are wanted. */
export async function startService(
  settings: Settings,
  { worker }: { worker: boolean },
  log: Logger = createLogger(settings.LOG_LEVEL),
): Promise<RunningService> {
  const { HOST, PORT, API_TOKEN, REDIS_URL } = settings;
  if (!API_TOKEN && !isLoopback(HOST)) {
    throw new Error(`HOST ${HOST} is reachable from other machines. Set API_TOKEN, or use HOST=127.0.0.1.`);
  }
  const redis = REDIS_URL
    ? { url: REDIS_URL, stop: async () => {} }
    : await startEmbeddedRedis({ dataDir: settings.DATA_DIR, maxMemory: settings.REDIS_MAXMEMORY, log });
  const store = connectStore(settings, redis.url, "fail-fast");
  reportOnRedis(store, redis.url, log);
  const closing = new AbortController();
  const allowedHosts = (settings.ALLOWED_HOSTS ?? "")
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const threads = createProjectionThreads(settings);
  const server = createServer(
    { store, threads, calculateWaitMs: toMs(settings.CALCULATE_WAIT_SECONDS), closing: closing.signal },
    { apiToken: API_TOKEN, allowedHosts },
    log,
  );
  const answered = watchRequests(server.server);
  try {
    await requireSupportedRedis(store);
    stopOnOldRedis(store, log, () => closeStore(store));
    await server.listen({ host: HOST, port: PORT });
  } catch (error) {
    closeStore(store);
    await redis.stop();
    const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    throw isTaken ? new Error(`Port ${PORT} is in use. Set PORT to another.`) : error;
  }
  const running = worker ? startWorkerOn(settings, redis.url, log) : undefined;
  const host = HOST === "0.0.0.0" || HOST === "::" ? "localhost" : HOST.includes(":") ? `[${HOST}]` : HOST;
  const url = `http://${host}:${(server.server.address() as AddressInfo).port}`;
  log.info({ url, dashboard: url + DASHBOARD_PATH }, "service started");

  return {
    url,
    async stop() {
      const deadline = sleep(toMs(settings.SHUTDOWN_SECONDS), undefined, { ref: false });
      const closed = server.close();
      await (running ? running.stop() : Promise.race([answered(), deadline]));
      await Promise.race([answered(), sleep(LAST_ANSWERS_MS)]);
      closing.abort();
      await Promise.race([answered(), deadline.then(() => sleep(LAST_ANSWERS_MS))]);
      server.server.closeAllConnections();
      await Promise.race([closed, sleep(LAST_ANSWERS_MS)]);
      await threads.stop();
      closeStore(store);
      await redis.stop();
    },
  };
}
