import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { isListening } from "../../src/service/embedded-redis/ports.ts";
import { eventually, launch, parseLines } from "../support/service.ts";

const REQUEST = resolve("examples/request.json");
let env: { DATA_DIR: string; PORT: string; WORKER_THREADS: string };

beforeEach(() => {
  env = { DATA_DIR: mkdtempSync(join(tmpdir(), "calc-engine-data-")), PORT: "0", WORKER_THREADS: "1" };
  onTestFinished(() => rmSync(env.DATA_DIR, { recursive: true, maxRetries: 5 }));
});

const redisPort = () => JSON.parse(readFileSync(join(env.DATA_DIR, "redis", "server.json"), "utf8")).port;

async function serve(...args: string[]) {
  const running = launch(["serve", ...args], env);
  return Object.assign(running, { url: (await running.logged("service started")).url });
}

async function cli(...args: string[]) {
  const running = launch(args, env);
  return { code: await running.closed, stdout: running.stdout, stderr: running.stderr };
}

test("submit, history and a worker find serve's Redis, whose data outlives a kill", async () => {
  const first = await serve("--no-worker");
  await launch(["worker"], env).logged("worker started");
  const [result] = parseLines((await cli("submit", REQUEST, "--wait")).stdout);
  expect(result.predicted_values_weighted).toHaveLength(120);

  await first.kill("SIGKILL");
  await eventually(async () => expect(await isListening(redisPort())).toBe(false));
  expect(await cli("history", "1")).toMatchObject({ code: 1, stderr: expect.stringContaining("calc-engine serve") });

  const second = await serve("--no-worker");
  expect((await cli("submit", REQUEST, "--wait")).code).toBe(0);
  expect(JSON.parse((await cli("history", "1")).stdout).runs.map((run) => run.result)).toEqual([result, result]);
  expect(await second.kill("SIGTERM")).toBe(0);
  expect(await isListening(redisPort())).toBe(false);
});

test("the demo shows a forecast and live addresses, and Ctrl-C ends it and its Redis", async () => {
  // In a process group of its own, all of which a terminal would signal.
  const demo = spawn(process.execPath, [resolve("dist/cli/main.js"), "demo"], {
    cwd: env.DATA_DIR,
    env: { PATH: process.env.PATH, OUTPUT_FORMAT: "legacy", API_TOKEN: "token", ...env },
    detached: true,
  });
  onTestFinished(() => void demo.kill("SIGKILL"));
  let output = "";
  for (const stream of [demo.stdout, demo.stderr]) stream.on("data", (text) => (output += text));
  await eventually(() => expect(output).toContain("until Ctrl-C"));

  const [result] = parseLines((await cli("run", REQUEST)).stdout);
  expect(output).toMatch(new RegExp(`Dec 2025 +${result.predicted_values_unweighted[119].toLocaleString("en-US")}`));
  const addresses = output.match(/http:\S+/g) ?? [];
  expect(addresses).toEqual(
    [/\/pages\/jobs\//, /\/pages\/projection\?/, /\/$/, /\/admin\/queues$/].map((end) => expect.stringMatching(end)),
  );
  expect(JSON.parse((await cli("projection", "list")).stdout).projections).toMatchObject([
    { current_run: { total: 22 } },
  ]);
  for (const address of addresses) {
    expect((await fetch(address, { headers: { authorization: "Bearer token" } })).status).toBe(200);
  }

  const shown = output;
  process.kill(-Number(demo.pid), "SIGINT");
  expect(await once(demo, "close")).toEqual([0, null]);
  // Had the signal reached Redis, the service would have logged its loss.
  expect(output).toBe(shown);
  expect(await isListening(redisPort())).toBe(false);
});
