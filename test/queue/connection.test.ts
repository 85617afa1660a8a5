import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { type ConnectionMode, connect, type RedisTarget } from "../../src/queue/connection.ts";
import { startRedis } from "../support/redis.ts";
import {
  canRunTls,
  certificateForTest,
  startCluster,
  started,
  startNode,
  startSentinel,
  until,
} from "../support/topologies.ts";

function open(target: RedisTarget, mode: ConnectionMode) {
  const client = connect(target, mode);
  onTestFinished(() => client.disconnect());
  return client;
}

test("while Redis is down fail-fast refuses and patient waits, and both come back", async () => {
  const redis = await started(startRedis());
  await redis.kill();
  const [fast, patient] = [open(redis, "fail-fast"), open(redis, "patient")];
  const waiting = patient.incr("count");
  await expect(fast.incr("count")).rejects.toThrow();

  await redis.restart();
  expect(await waiting).toBe(1);
  await until(() => fast.status === "ready");
  expect(await fast.incr("count")).toBe(2);
});

test("fail-fast gives up on a silent Redis, and does not send the command again", async () => {
  const redis = await started(startRedis());
  const client = open(redis, "fail-fast");
  await once(client, "ready");
  await redis.cli("client", "pause", 600_000, "write");
  await expect(client.incr("count")).rejects.toThrow(/time/i);

  await redis.restart();
  await until(() => client.ping().catch(() => false));
  expect(await client.get("count")).toBeNull();
});

test("a database that does not exist is an error, not database 0", async () => {
  const redis = await started(startRedis());
  const client = open({ url: `${redis.url}/99` }, "patient");
  const errors: string[] = [];
  client.on("error", (error) => errors.push(error.message));
  client.set("key", 1).catch(() => {});
  await until(() => errors.filter((message) => message.includes("out of range")).length > 1);
  expect(await redis.cli("dbsize")).toBe("0");
});

test("a CA file that cannot be used is reported", () => {
  const url = "rediss://127.0.0.1:1";
  expect(() => connect({ url, caFile: "missing.pem" }, "patient")).toThrow(/Cannot read.*missing\.pem/);
  expect(() => connect({ url, caFile: "LICENSE" }, "patient")).toThrow(/no PEM certificate/);
  expect(() => connect({ url: "redis://127.0.0.1:1", caFile: "ca.pem" }, "patient")).toThrow(/does not use TLS/);
});

test.runIf(canRunTls)("TLS verifies the server's certificate", async () => {
  const certificate = certificateForTest();
  const redis = await started(startNode([], certificate));
  const url = `rediss://localhost:${redis.clientPort}`;
  expect(await open({ url, caFile: certificate.file }, "patient").ping()).toBe("PONG");
  const [error] = await once(open({ url }, "fail-fast"), "error");
  expect(error.message).toMatch(/self.signed/);
});

test.runIf(canRunTls)("Sentinel works over TLS, in the URL's database", async () => {
  const certificate = certificateForTest();
  const { url, master } = await started(startSentinel(certificate));
  await open({ url, caFile: certificate.file }, "patient").set("key", "value");
  expect(await master.cli("-n", 2, "get", "key")).toBe("value");
});

test.runIf(canRunTls)("a cluster over TLS rides out the restart of a node", async () => {
  const certificate = certificateForTest();
  const { url, nodes } = await started(startCluster(certificate));
  const target = { url, caFile: certificate.file };
  const [fast, patient] = [open(target, "fail-fast"), open(target, "patient")];
  // This key's slot, 15495, is on the node that the URL does not name.
  expect(await patient.incr("a")).toBe(1);
  await until(() => fast.status === "ready");

  await nodes[2].kill();
  const waiting = patient.incr("a");
  await expect(fast.incr("a")).rejects.toThrow();
  await nodes[2].restart();
  expect(await waiting).toBe(2);
  expect(await until(() => fast.get("a").catch(() => null))).toBe("2");
});
