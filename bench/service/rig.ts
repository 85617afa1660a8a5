import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { freePort, startRedis } from "../../test/support/redis.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const IDLE_WORKER = fileURLToPath(new URL("idle-worker.mjs", import.meta.url));
const POLL_MS = 50;
const GIVE_UP_MS = 1_800_000;
/** Start-up and compilation fall in the first part of a run, which is left out of its rate. */
const WARM_UP_SHARE = 0.2;

export interface Drain {
  perSecond: number;
  /** The first worker's resident memory at each tenth of the run. */
  megabytes: number[];
}

export interface Rig {
  cli(args: string[], input?: Iterable<string>): Promise<string>;
  startWorker(kind: "product" | "idle", env?: Record<string, string>): ChildProcess;
  /** Starts `serve`, with its worker, and gives its URL once it is ready. */
  serve(env?: Record<string, string>): Promise<string>;
  /** Starts workers on a filled queue, and times them until it is empty. */
  drain(kind: "product" | "idle", workers?: number, env?: Record<string, string>): Promise<Drain>;
  /** Redis's used_memory, less its buffers for clients and the append-only file. */
  usedBytes(): Promise<number>;
  /** Waits until no job is unfinished and every run is packed and archived. */
  whenStored(): Promise<void>;
  /** Empties BullMQ's event streams. They hold 10,000 entries at most, which is no cost of a job but swamps a small run. */
  trimEvents(): Promise<void>;
  client: Redis;
  redisUrl: string;
}

async function residentMegabytes({ pid }: ChildProcess): Promise<number> {
  return Number((await promisify(execFile)("ps", ["-o", "rss=", "-p", String(pid)])).stdout) / 1024;
}

/** A new Redis with an append-only file, as the service runs it, for the time of `use`. */
export async function withRig<T>(use: (rig: Rig) => Promise<T>): Promise<T> {
  const redis = await startRedis();
  const client = new Redis(redis.url);
  const queue = new Queue("calc-jobs", { connection: client, prefix: "{calc}" });
  const children: ChildProcess[] = [];
  const unfinished = () => queue.getJobCountByTypes("wait", "prioritized", "active", "delayed");

  function start(args: string[], env: Record<string, string>, output: "pipe" | "ignore"): ChildProcess {
    const settings = { PATH: process.env.PATH, REDIS_URL: redis.url, ...env };
    children.push(spawn(process.execPath, args, { cwd: tmpdir(), env: settings, stdio: ["pipe", output, "inherit"] }));
    return children[children.length - 1];
  }

  async function until(holds: () => Promise<boolean>): Promise<void> {
    for (const giveUpAt = Date.now() + GIVE_UP_MS; !(await holds()); await sleep(POLL_MS)) {
      if (Date.now() > giveUpAt || children.some(({ exitCode }) => exitCode))
        throw new Error("The service did not finish");
    }
  }

  const rig: Rig = {
    client,
    redisUrl: redis.url,
    async usedBytes() {
      const info = await client.info("memory");
      const field = (name: string) => Number(new RegExp(`^${name}:(\\d+)`, "m").exec(info)?.[1]);
      return field("used_memory") - field("mem_clients_normal") - field("mem_aof_buffer");
    },
    whenStored: () =>
      until(
        async () =>
          (await unfinished()) + (await client.exists("{calc}:unpacked-runs", "{calc}:unarchived-runs")) === 0,
      ),
    async trimEvents() {
      for (const name of ["calc-jobs", "calc-results"]) await client.xtrim(`{calc}:${name}:events`, "MAXLEN", 0);
    },
    async serve(env = {}) {
      const port = await freePort();
      start([MAIN, "serve"], { PORT: String(port), ...env }, "ignore");
      const url = `http://127.0.0.1:${port}`;
      await until(() =>
        fetch(`${url}/ready`).then(
          ({ ok }) => ok,
          () => false,
        ),
      );
      return url;
    },
    startWorker: (kind, env = {}) => start(kind === "idle" ? [IDLE_WORKER] : [MAIN, "worker"], env, "ignore"),
    async cli(args, input = []) {
      const child = start([MAIN, ...args], {}, "pipe");
      Readable.from(input).pipe(child.stdin as NodeJS.WritableStream);
      const [output, [code]] = await Promise.all([text(child.stdout as Readable), once(child, "close")]);
      if (code !== 0) throw new Error(`calc-engine ${args[0]} failed`);
      return output;
    },
    async drain(kind, workers = 1, env = {}) {
      const total = await unfinished();
      const [first] = Array.from({ length: workers }, () => rig.startWorker(kind, env));
      const giveUpAt = Date.now() + GIVE_UP_MS;
      const megabytes: number[] = [];
      let warm: { at: number; left: number } | undefined;
      for (let left = total; left > 0; left = await unfinished()) {
        if (Date.now() > giveUpAt || first.exitCode !== null) throw new Error("The workers did not finish");
        if (left <= total * (1 - WARM_UP_SHARE)) warm ??= { at: performance.now(), left };
        if (total - left >= ((megabytes.length + 1) * total) / 10) megabytes.push(await residentMegabytes(first));
        await sleep(POLL_MS);
      }
      if (!warm) throw new Error("The run was too short to time. Use more jobs.");
      const perSecond = (1000 * warm.left) / (performance.now() - warm.at);
      megabytes.push(await residentMegabytes(first));
      const published = await client.llen("{calc}:calc-results:wait");
      const failed = await queue.getFailedCount();
      if (kind === "product" && (published !== total || failed > 0)) {
        throw new Error(`${total} jobs gave ${published} results, ${failed} of them failures`);
      }
      return { perSecond, megabytes };
    },
  };
  try {
    return await use(rig);
  } finally {
    for (const child of children) child.kill("SIGKILL");
    client.disconnect();
    await redis.stop();
  }
}
