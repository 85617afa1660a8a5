// Follows the pages on plug-ins and the library, in an empty folder with the packed package installed.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { codeBlocks, installPacked } from "../cli/packed.ts";
import { startRedis, type TestRedis } from "../support/redis.ts";
import { eventually } from "../support/service.ts";

const PAGE = "docs/contributor/adding-a-model.md";
const [plugin] = codeBlocks(PAGE, "js");
const [withoutRedis, throughRedis] = codeBlocks(PAGE, "sh");
const [calculating, queueing] = codeBlocks("docs/contributor/library.md", "ts");

/** What a program could do with the first release's exports and types. */
const EARLIER_CALLER = `
import { calculate, isFailure, legacyResultSchema, LIMITS, monthCounter, readDataset, RequestError, requestSchema, resultSchema } from "calc-engine";
import type { CalculateOptions, Dataset, DatasetFile, DatasetOptions, DatasetSeries, ErrorCode, Failure, LegacyResult } from "calc-engine";
import type { OutputFormat, Request, RequestLabel, Result, Stage, Success, Warning } from "calc-engine";
export function use(request: Request, options: CalculateOptions, outputFormat: OutputFormat, read: DatasetOptions) {
  const file: DatasetFile = readDataset(new Uint8Array(), read);
  const dataset: Dataset = file.series;
  const series: DatasetSeries | undefined = dataset.get("62");
  const either: ReturnType<typeof calculate>[] = [calculate(request, options), calculate("{}", { outputFormat })];
  const legacy = calculate(request, { outputFormat: "legacy", onStage: (_: Stage) => {}, onDecoded: (_: RequestLabel) => {} });
  const outputs: (Result | LegacyResult)[] = [...either, legacy, legacyResultSchema.parse(legacy), ...[request].map((one) => calculate(one))];
  const result = calculate(requestSchema.parse(request)) as Result;
  const code: ErrorCode | undefined = isFailure(result) ? (result satisfies Failure).error_code : undefined;
  const warnings: Warning[] = (resultSchema.parse(result) as Success).warnings;
  return [series, outputs, code, warnings, LIMITS.months, monthCounter(2015, 1), new RequestError("too_large", "")];
}`;

const root = mkdtempSync(join(tmpdir(), "calc-engine-packed-"));
const folder = join(root, "project");
const env = { PATH: process.env.PATH, HOME: root, npm_config_offline: "true", PORT: "0", WORKER_THREADS: "1" };
const execute = async (program, ...args) => (await promisify(execFile)(program, args, { cwd: folder, env })).stdout;
const lastResult = (output) => JSON.parse(output.trim().split("\n").at(-1));
let redis: TestRedis;

beforeAll(async () => {
  mkdirSync(join(folder, "models"), { recursive: true });
  installPacked(folder, join(root, "staging"));
  writeFileSync(join(folder, "models/seasonal-drift.mjs"), plugin);
  redis = await startRedis();
});
afterAll(async () => {
  await redis?.stop();
  rmSync(root, { recursive: true });
});

test("the page shows the example file", () => {
  expect(plugin).toBe(readFileSync("examples/models/seasonal-drift.mjs", "utf8"));
});

test("the page's model is listed, passes its check, and answers a request with and without Redis", async () => {
  const output = await execute("sh", "-ec", withoutRedis);
  expect(output).toMatch(/^Seasonal-Drift +no +light +\S+seasonal-drift.mjs$/m);
  expect(output).toMatch(/Seasonal-Drift passed (\d+) of \1 checks/);
  const { employment } = JSON.parse(readFileSync("examples/request.json", "utf8"));
  const sum = (values) => values.reduce((total, value) => total + value);
  const drift = (sum(employment.slice(-12)) - sum(employment.slice(0, 12))) / (employment.length - 12);
  const result = lastResult(output);
  expect(result.predicted_values_unweighted.slice(0, 12)).toEqual(
    employment.slice(-12).map((value) => Math.round(value + drift)),
  );

  const settings = { ...env, REDIS_URL: redis.url, QUEUE_PREFIX: "{served}", MODELS_DIR: "models" };
  const service = spawn("node_modules/.bin/calc-engine", ["serve"], { cwd: folder, env: settings });
  const closed = once(service, "close");
  onTestFinished(async () => {
    service.kill();
    await closed;
  });
  let log = "";
  service.stdout.on("data", (text) => (log += text));
  await eventually(() => expect(log).toContain("service started"));
  const exports = `export REDIS_URL=${redis.url} QUEUE_PREFIX={served}\n`;
  expect(lastResult(await execute("sh", "-ec", exports + throughRedis))).toEqual(result);
});

test("the library's examples compile strictly, as an earlier caller does, then run and exit by themselves", async () => {
  const sources = { "calculating.mts": calculating, "queueing.mts": queueing, "earlier.mts": EARLIER_CALLER };
  for (const [name, text] of Object.entries(sources)) writeFileSync(join(folder, name), text);
  const flags = "--strict --noUncheckedIndexedAccess --module nodenext --target es2022 --types node".split(" ");
  const complaints = execute(resolve("node_modules/.bin/tsc"), ...flags, ...Object.keys(sources));
  expect(await complaints.catch((error) => error.stdout || error.message)).toBe("");

  expect(await execute(process.execPath, "calculating.mjs")).toMatch(/^ETS -?[\d.]+\nLast-Value -?[\d.]+\n$/);
  expect(await execute("env", `REDIS_URL=${redis.url}`, process.execPath, "queueing.mjs")).toBe(
    "Seasonal-Drift[12]\nSeasonal-Drift completed\n1 to store\n",
  );
});

test("importing the package loads no code for Redis, HTTP, PostgreSQL or Excel", async () => {
  const probe = `await import("calc-engine");
    const { createRequire } = await import("node:module");
    console.log(Object.keys(createRequire(process.cwd() + "/").cache).join("\\n"));`;
  const loaded = await execute(process.execPath, "--input-type=module", "-e", probe);
  expect(loaded).not.toMatch(/node_modules\/(bullmq|ioredis|fastify|pino|pg|@e965)\//);
});
