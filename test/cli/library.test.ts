// The client and the worker that a program starts. They come from dist/, since a worker's threads run built code.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Client, calculate, createClient, type RunningWorker, startWorker } from "../../dist/index.js";
import { freePort, startRedis, type TestRedis } from "../support/redis.ts";
import { base64, lines, request } from "../support/requests.ts";
import { eventually } from "../support/service.ts";
import { folderOf, plugin } from "./plugin-folder.ts";

let redis: TestRedis;
let worker: RunningWorker;
let client: Client;
beforeAll(async () => {
  redis = await startRedis();
  worker = await startWorker({ redisUrl: redis.url, threads: 1, settings: { LOG_LEVEL: "silent" } });
  client = await createClient({ redisUrl: redis.url });
});
afterAll(async () => {
  await client?.close();
  await worker?.stop();
  await redis?.stop();
});

const answers = async (requests, options?) => client.wait(await client.submit(requests, { deliver: "batch" }), options);

test("submit takes requests in any form, and wait gives one result for each, in order", async () => {
  const [one, two] = [request(1), request(2)];
  const expected = [calculate(one), calculate(two)];
  async function* stream() {
    yield one;
    yield Buffer.from(JSON.stringify(two));
  }
  const typed = { ...two, employment: Float64Array.from(two.employment) };
  for (const form of [[base64(one), typed], lines([one, two]), Buffer.from(lines([one, two])), stream()]) {
    expect(await answers(form)).toEqual(expected);
  }
  expect(await answers(one)).toEqual([expected[0]]);
  const infinite = { ...one, employment: one.employment.with(50, Number.POSITIVE_INFINITY) };
  const codes = (await answers([undefined, '{"cut":', 5, infinite, two])).map((result) => result.error_code);
  expect(codes).toEqual(["unreadable", "unreadable", "unreadable", "invalid_request", undefined]);
});

test("wait gives the standard format, unless asked for the delivered one", async () => {
  const legacy = request(3, { output_format: "legacy" });
  expect(await answers(legacy)).toEqual([calculate(request(3))]);
  expect(await answers(legacy, { asDelivered: true })).toEqual([calculate(legacy)]);
});

test("collect delivers a page again if its handler throws, and history pages through the runs", async () => {
  const receipt = await client.submit([request(4), request(4), request(4)], { idempotencyKey: "night" });
  await client.wait(receipt.batch_id);
  const failing = client.collect(() => Promise.reject(new Error("disk full")), { leaseSeconds: 0.2 });
  await expect(failing).rejects.toThrow("disk full");
  const stored = [];
  await eventually(async () => expect(await client.collect((page) => stored.push(...page), { limit: 2 })).toBe(3));
  expect(stored.map(({ job_id }) => job_id).sort()).toEqual(receipt.jobs.map(({ job_id }) => job_id));
  expect(await client.collect(() => {})).toBe(0);

  const first = await client.history(4, { limit: 2 });
  const second = await client.history(4, { cursor: first.next_cursor });
  expect([first.total, first.runs.length, second.runs.length, second.next_cursor]).toEqual([3, 2, 1, null]);
  await expect(client.submit(request(5), { idempotencyKey: "night" })).rejects.toMatchObject({ code: "conflict" });
});

test("a wait ends at its limit, at a signal and at close, and a later worker still does the job", async () => {
  const options = { redisUrl: redis.url, settings: { QUEUE_PREFIX: "{idle}", LOG_LEVEL: "silent" } };
  const [idle, other] = [await createClient(options), await createClient(options)];
  onTestFinished(other.close);
  const receipt = await idle.submit(request(6, { model_name: "Naive" }));
  await expect(idle.wait(receipt, { timeoutMs: 20 })).rejects.toMatchObject({ name: "TimeoutError" });
  await expect(idle.wait(receipt, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
  const waiting = idle.wait(receipt);
  await idle.close();
  await expect(waiting).rejects.toThrow("closed");

  // The client knows nothing of this heavy plug-in.
  const modelsDir = folderOf({ "naive.mjs": plugin("Naive", "", "heavy") });
  onTestFinished((await startWorker({ ...options, modelsDir, threads: 1 })).stop);
  expect(await other.wait(receipt)).toMatchObject([{ model_name: "Naive" }]);
});

test("wrong options are refused by name", async () => {
  await expect(createClient({ redisURL: redis.url })).rejects.toThrow("redisURL");
  await expect(createClient({ settings: { QUEUE_PREFX: "a" } })).rejects.toThrow("QUEUE_PREFX");
  await expect(startWorker({ redisUrl: redis.url, threads: 0 })).rejects.toThrow("WORKER_THREADS");
  await expect(startWorker({ redisUrl: redis.url, models: [] })).rejects.toThrow("modelsDir");
  await expect(client.submit([])).rejects.toThrow("no request");
  await expect(client.wait("b0")).rejects.toMatchObject({ code: "not_found" });
  await expect(client.history(1.5)).rejects.toThrow("predictorId");
});

test("a program exits by itself when Redis was never there, or has gone", async () => {
  const doomed = await startRedis();
  onTestFinished(() => doomed.stop());
  const program = `import { createClient, startWorker } from "./dist/index.js";
    const refused = startWorker({ redisUrl: "redis://127.0.0.1:${await freePort()}" }).catch((error) => error.message);
    const options = { redisUrl: "${doomed.url}" };
    const [worker, client] = [await startWorker({ ...options, threads: 1 }), await createClient(options)];
    const [result] = await client.wait(await client.submit(${JSON.stringify(request(7))}));
    console.log(result.model_name ?? result.error);
    for await (const _ of process.stdin);
    await client.close();
    await worker.stop();
    console.log(await refused);`;
  const running = promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], { timeout: 60_000 });
  running.child.stdout.once("data", () => doomed.stop().then(() => running.child.stdin.end()));
  expect((await running).stdout).toMatch(/^VAR\nCannot reach Redis/);
});
