import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "../../src/service/embedded-redis/ports.ts";
import { provideRedis } from "../../src/service/embedded-redis/provision.ts";
import { CONFIG_FILE, type RedisProcess, type RedisRuntime } from "../../src/service/embedded-redis/runtime.ts";
import { ping, waitForServer } from "../../src/service/embedded-redis/start-up.ts";

export { freePort };

export interface TestRedis {
  url: string;
  port: number;
  /** SIGKILL. */
  kill(): Promise<void>;
  /** Starts it again on the same port and append-only file, killing it first if it still runs. */
  restart(): Promise<void>;
  /** What the real redis-cli prints, without the last line break. */
  cli(...args: (string | number)[]): Promise<string>;
  stop(): Promise<void>;
}

interface Options {
  /** More arguments for redis-server, such as ["--maxmemory", "8mb"]. */
  args?: string[];
  port?: number;
  /** More lines for its configuration file. */
  config?: string[];
  runtime?: RedisRuntime;
}

let provided: Promise<RedisRuntime> | undefined;

/** A Redis of the test's own, without a password. It ends with the test's process at the latest. */
export async function startRedis(options: Options = {}): Promise<TestRedis> {
  provided ??= provideRedis(console);
  const runtime = options.runtime ?? (await provided);
  const folder = await mkdtemp(join(tmpdir(), "calc-engine-redis-"));
  const port = options.port ?? (await freePort());
  const config = ["bind 127.0.0.1", `port ${port}`, "appendonly yes", 'save ""', ...(options.config ?? [])];
  await writeFile(join(folder, CONFIG_FILE), `${config.join("\n")}\n`);

  async function launch(): Promise<RedisProcess> {
    const launched = await runtime.launch(folder, port, options.args);
    await waitForServer(launched, folder, async () => /^(\+PONG|-NOAUTH)/.test(await ping(port)));
    return launched;
  }
  let server = await launch();

  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    kill: () => server.kill("SIGKILL"),
    async restart() {
      await server.kill("SIGKILL");
      server = await launch();
    },
    cli: async (...args) => (await runtime.cli(port, args.map(String))).replace(/\n$/, ""),
    async stop() {
      await server.kill("SIGKILL");
      await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
