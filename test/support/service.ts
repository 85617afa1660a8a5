import { spawn } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { onTestFinished, vi } from "vitest";
import { startRedis } from "./redis.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** Waits for an assertion to hold. The limit only ends a hang; it is no measure of speed. */
export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 50 });

/** The built command as a real process, out of reach of the developer's own settings. */
export function launch(args: string[], env = {}, cwd = tmpdir(), main = MAIN) {
  const child = spawn(process.execPath, [main, ...args], { cwd, env: { PATH: process.env.PATH, ...env } });
  const closed = once(child, "close").then(([code]) => code);
  const running = {
    child,
    closed,
    stdout: "",
    stderr: "",
    logs: () =>
      running.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    logged: (message: string) =>
      eventually(() => {
        const entry = running.logs().find(({ msg }) => msg.includes(message));
        if (!entry) throw new Error(`No log line "${message}" in: ${running.stdout.slice(-1000)} ${running.stderr}`);
        return entry;
      }),
    kill(signal: NodeJS.Signals = "SIGKILL") {
      child.kill(signal);
      return closed;
    },
  };
  child.stdout.setEncoding("utf8").on("data", (text) => (running.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (running.stderr += text));
  onTestFinished(async () => void (await running.kill()));
  return running;
}

export const parseLines = (text: string) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export function apiClient(url: string) {
  async function call(method: string, path: string, body?, headers = {}) {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const response = await fetch(url + path, { method, headers, body: isRaw ? body : JSON.stringify(body) });
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.startsWith("application/json");
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }
  const get = (path: string, headers = {}) => call("GET", path, undefined, headers);
  const until = (path: string, isOver) =>
    eventually(async () => {
      const { body } = await get(path);
      if (!isOver(body)) throw new Error(`${path} is still ${JSON.stringify(body).slice(0, 300)}`);
      return body;
    });
  return {
    url,
    call,
    get,
    until,
    post: (path: string, body?, headers = {}) => call("POST", path, body, headers),
    put: (path: string, body?) => call("PUT", path, body),
    finishedBatch: (id: string) => until(`/batches/${id}`, (batch) => batch.pending === 0),
    finishedJob: (id: string) => until(`/jobs/${encodeURIComponent(id)}`, (job) => job.result),
  };
}

/** A Redis of the current test's own, and the means to run the product against it. All of it ends with the test. */
export async function startSite({ env = {}, redisArgs = [] } = {}) {
  const redis = await startRedis({ args: redisArgs });
  const client = new Redis(redis.url, { maxRetriesPerRequest: null, retryStrategy: () => 100 }).on("error", () => {});
  const openQueue = (name: string) => new Queue(name, { connection: client, prefix: "{calc}" }).on("error", () => {});
  const [jobs, results] = [openQueue("calc-jobs"), openQueue("calc-results")];
  onTestFinished(async () => {
    client.disconnect();
    await redis.stop();
  });
  const settings = { REDIS_URL: redis.url, PORT: "0", WORKER_THREADS: "1", ...env };

  return {
    redis,
    client,
    jobs,
    results,
    async serve(args: string[] = [], more = {}, main = MAIN) {
      const running = launch(["serve", ...args], { ...settings, ...more }, tmpdir(), main);
      const { url } = await running.logged("service started");
      return Object.assign(running, apiClient(url));
    },
    async worker(more = {}) {
      const running = launch(["worker"], { ...settings, ...more });
      await running.logged("worker started");
      return running;
    },
    async cli(args: string[], input = "", more = {}) {
      const running = launch(args, { ...settings, ...more });
      running.child.stdin.on("error", () => {}).end(input);
      const code = await running.closed;
      return { code, stdout: running.stdout, stderr: running.stderr };
    },
    /** The data of the jobs that wait on the result queue, oldest first. */
    waitingResults: async () => (await results.getJobs("wait", 0, -1, true)).map((job) => job.data),
  };
}

/** The value of a metric, with its labels as Prometheus writes them. NaN if there is none. */
export function sample(metrics: string, name: string) {
  const line = metrics.split("\n").find((line) => line.startsWith(`${name} `));
  return Number(line?.slice(name.length).replace("Inf", "Infinity"));
}
