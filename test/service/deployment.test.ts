import { existsSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { startRedis } from "../support/redis.ts";

const read = (file: string) => readFileSync(file, "utf8");
const { redis, postgres, api, worker } = parse(read("docker-compose.yml"), { merge: true }).services;

test("Compose's Redis arguments give a durable server that evicts nothing", async () => {
  const args = redis.command
    .slice(1)
    .map((arg: string) => arg.replace(/\$\{\w+(?::-(.*))?\}/, (_, value) => value ?? "pw"));
  const server = await startRedis({ args });
  onTestFinished(() => server.stop());
  const setting = async (name: string) =>
    (await server.cli("--no-auth-warning", "-a", "pw", "config", "get", name)).split("\n")[1];
  expect(await server.cli("ping")).toContain("NOAUTH");
  expect(await setting("appendonly")).toBe("yes");
  expect(await setting("maxmemory-policy")).toBe("noeviction");
  expect(Number(await setting("maxmemory"))).toBe(4 * 1024 ** 3);
});

test.each([api, worker])("$command.0 needs a token, is checked, and has time to drain", (service) => {
  expect(service.environment.API_TOKEN).toMatch(/^\$\{API_TOKEN:\?/);
  expect(service.healthcheck.test[0]).toBe("CMD");
  expect(Number.parseInt(service.stop_grace_period, 10)).toBeGreaterThan(Number(service.environment.SHUTDOWN_SECONDS));
});

test.each([api, worker])("$command.0 gets the archive, and starts while that is down", (service) => {
  const url = new URL(service.environment.DATABASE_URL.replace(/\$\{.*\}/, "password"));
  const { POSTGRES_USER, POSTGRES_DB } = postgres.environment;
  expect([url.hostname, url.username, url.pathname]).toEqual(["postgres", POSTGRES_USER, `/${POSTGRES_DB}`]);
  expect(service.depends_on.postgres.condition).toBe("service_started");
});

test("only the API and the archive are published, on loopback, and workers can scale", () => {
  expect([redis.ports, worker.ports, worker.container_name]).toEqual([undefined, undefined, undefined]);
  expect(api.ports).toEqual([expect.stringContaining("127.0.0.1:3000")]);
  expect(postgres.ports).toEqual([expect.stringContaining("127.0.0.1:5432")]);
});

test("the image is not root's, and all that it copies reaches the build", () => {
  const dockerfile = read("Dockerfile");
  expect(dockerfile.slice(dockerfile.lastIndexOf("FROM "))).toMatch(/^USER node$/m);
  const sources = [...dockerfile.matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap((match) => match[1].split(" "));
  expect(sources).toContain("src");
  for (const source of sources) {
    expect(existsSync(source), source).toBe(true);
    expect(read(".dockerignore").split("\n")).toContain(`!${source}`);
  }
});
