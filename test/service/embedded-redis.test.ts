import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/queue/connection.ts";
import { findEmbeddedRedis, startEmbeddedRedis } from "../../src/service/embedded-redis/index.ts";
import { loadSettings } from "../../src/service/settings.ts";
import { until } from "../support/topologies.ts";

let dataDir: string;

beforeEach(() => {
  dataDir = mkdtempSync(join(tmpdir(), "calc engine's data "));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
});

async function start(warnings: string[] = []) {
  const redis = await startEmbeddedRedis({ dataDir, log: { info() {}, warn: (message) => warnings.push(message) } });
  onTestFinished(() => redis.stop());
  return redis;
}

function open(url: string) {
  const client = connect({ url }, "patient");
  onTestFinished(() => client.disconnect());
  return client;
}

test("it keeps its data and address across a restart, and is found only while it runs", async () => {
  expect(await findEmbeddedRedis(dataDir)).toBeUndefined();
  const first = await start();
  const client = open(first.url);
  await client.set("key", "value");
  expect(await findEmbeddedRedis(dataDir)).toBe(first.url);
  expect(await client.info("memory")).toContain("maxmemory_policy:noeviction");

  await first.stop();
  expect(await findEmbeddedRedis(dataDir)).toBeUndefined();
  expect((await start()).url).toBe(first.url);
  expect(await client.get("key")).toBe("value");
});

test("its memory can be set", async () => {
  const redis = await startEmbeddedRedis({ dataDir, maxMemory: "48mb", log: { info() {}, warn() {} } });
  onTestFinished(() => redis.stop());
  expect(await open(redis.url).config("GET", "maxmemory")).toEqual(["maxmemory", String(48 * 2 ** 20)]);
  for (const size of ["48", "1.5gb", "8 gb", "0", "8gb\nbind 0.0.0.0"]) {
    expect(() => loadSettings({ REDIS_MAXMEMORY: size })).toThrow("REDIS_MAXMEMORY");
  }
});

test("other users can read none of its files, and need the password", async () => {
  const { url } = await start();
  const folder = join(dataDir, "redis");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  expect(files.join()).toContain(".aof");
  expect(files.filter((file) => statSync(join(folder, file)).mode & 0o077)).toEqual([]);
  expect(statSync(folder).mode & 0o777).toBe(0o700);

  const [error] = await once(open(`redis://${new URL(url).host}`), "error");
  expect(error.message).toContain("NOAUTH");
});

test("it is restarted when it dies", async () => {
  const warnings: string[] = [];
  const { url } = await start(warnings);
  await open(url).set("key", "value");
  const killer = connect({ url }, "fail-fast");
  await once(killer, "ready");
  await killer.shutdown("NOSAVE").catch(() => {});
  killer.disconnect();

  await until(() => warnings.length > 0);
  expect(warnings).toEqual([expect.stringContaining("started it again")]);
  expect(await open(url).get("key")).toBe("value");
});

test("services that start together share one server, which lasts until the last of them stops", async () => {
  const services = await Promise.all([start(), start(), start()]);
  expect(new Set(services.map(({ url }) => url)).size).toBe(1);
  for (const [index, service] of services.entries()) {
    expect(await open(service.url).incr("count")).toBe(index + 1);
    await service.stop();
  }
  expect(await findEmbeddedRedis(dataDir)).toBeUndefined();
});

test("if another program took its port, it moves and changes its password", async () => {
  const first = await start();
  await open(first.url).set("key", "value");
  await first.stop();
  const before = new URL(first.url);
  const other = createServer((socket) => socket.destroy()).listen(Number(before.port), "127.0.0.1");
  onTestFinished(() => void other.close());
  await once(other, "listening");

  const after = new URL((await start()).url);
  expect(after.port).not.toBe(before.port);
  expect(after.password).not.toBe(before.password);
  expect(await open(after.href).get("key")).toBe("value");
});

test("a damaged append-only file is reported and left as it is", async () => {
  const file = join(dataDir, "redis", "appendonlydir", "appendonly.aof.manifest");
  mkdirSync(join(file, ".."), { recursive: true });
  writeFileSync(file, "damaged\n");
  await expect(start()).rejects.toThrow(/Redis stopped while starting.*redis\.log/s);
  expect(readFileSync(file, "utf8")).toBe("damaged\n");
});
