import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { isSupportedRedis } from "../../src/queue/redis-version.ts";
import { findRedisPrograms } from "../../src/service/embedded-redis/provision.ts";
import { freePort } from "../support/redis.ts";
import { request } from "../support/requests.ts";
import { eventually, launch, sample, startSite } from "../support/service.ts";
import { canRunTopologies } from "../support/topologies.ts";

test.runIf(canRunTopologies)("/ready and the metrics say when Redis refuses writes, and recover", async () => {
  const site = await startSite();
  const api = await site.serve();
  const { cli } = site.redis;
  const snapshot = join((await cli("config", "get", "dir")).split("\n")[1], "dump.rdb");
  const faults = {
    MISCONF: {
      // A snapshot cannot be renamed onto a folder.
      start: async () => [mkdirSync(snapshot), await cli("config", "set", "save", "3600 1"), await cli("bgsave")],
      end: () => cli("config", "set", "save", ""),
    },
    READONLY: {
      start: async () => cli("replicaof", "127.0.0.1", await freePort()),
      end: () => cli("replicaof", "no", "one"),
    },
    NOREPLICAS: {
      start: () => cli("config", "set", "min-replicas-to-write", 1),
      end: () => cli("config", "set", "min-replicas-to-write", 0),
    },
  };
  for (const [code, fault] of Object.entries(faults)) {
    await fault.start();
    await eventually(async () => expect(sample((await api.get("/metrics")).text, "calc_accepting")).toBe(0));
    expect((await api.get("/health")).status).toBe(200);
    const refusal = { status: 503, body: { error_code: "unavailable", error: expect.stringContaining(code) } };
    expect(await api.get("/ready")).toMatchObject(refusal);
    expect((await api.post("/jobs", request(1))).status).toBe(503);
    expect(await site.cli(["health", "--ready"])).toMatchObject({ code: 1, stderr: expect.stringContaining(code) });
    await fault.end();
    await eventually(async () => expect((await api.get("/ready")).status).toBe(200));
  }
  expect((await api.post("/calculate", request(1))).status).toBe(200);
});

/** A real Redis behind a proxy that changes the version in its INFO, and keeps the text's length. */
function pretendToBeOld(redisPort: number, port: number) {
  const proxy = createServer((client) => {
    const server = connect(redisPort, "127.0.0.1");
    client
      .on("error", () => {})
      .on("close", () => server.destroy())
      .pipe(server);
    server.on("error", () => {}).setEncoding("latin1");
    server.on("data", (text: string) =>
      client.write(text.replace(/redis_version:\d\.\d/, "redis_version:6.0"), "latin1"),
    );
  }).listen(port, "127.0.0.1");
  onTestFinished(() => void proxy.close());
  return once(proxy, "listening");
}

test("Redis 6.0 is refused at start-up, and also when it comes up later", async () => {
  const { redis } = await startSite();
  const port = await freePort();
  const env = { REDIS_URL: `redis://127.0.0.1:${port}`, PORT: "0", WORKER_THREADS: "1" };
  const early = launch(["serve"], env);
  const { url } = await early.logged("service started");
  await pretendToBeOld(redis.port, port);
  expect(await early.logged("too old")).toMatchObject({ level: 60 });
  await eventually(async () => expect((await fetch(`${url}/ready`)).status).toBe(503));

  for (const command of ["serve", "worker", "health"]) {
    const running = launch([command], env);
    expect(await running.closed).toBe(1);
    expect(running.stderr).toMatch(/Redis 6\.0\.\d+ is too old.*6\.2/);
  }
});

test("versions are compared as numbers", () => {
  expect(["5.0.14", "6.0.20", "6.2.0", "6.10.1", "7.0.15", "10.0.0"].filter(isSupportedRedis)).toEqual([
    "6.2.0",
    "6.10.1",
    "7.0.15",
    "10.0.0",
  ]);
});

test("an old redis-server on the PATH is passed over for the embedded server", () => {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-path-"));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  const suitable = findRedisPrograms();
  writeFileSync(join(folder, "redis-server"), "#!/bin/sh\necho 'Redis server v=6.0.16 sha=00000000:0'\n", {
    mode: 0o755,
  });
  vi.stubEnv("PATH", `${folder}${delimiter}${process.env.PATH}`);
  expect(findRedisPrograms()).toEqual(suitable);
});
