import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { datasetCsv, lines, namesOnly, request } from "../support/requests.ts";
import { eventually, launch, parseLines, startSite } from "../support/service.ts";

async function commandLine() {
  const site = await startSite();
  const json = async (args: string[], input = "") => {
    const { code, stdout, stderr } = await site.cli(args, input);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { site, json };
}

test("submit --wait prints what run prints, and history shows it", async () => {
  const { site, json } = await commandLine();
  await site.worker();
  const input = `${lines([request(1), request(2, { model_name: "Average" })])}\njunk`;
  const [submitted, run] = [await site.cli(["submit", "-", "--wait"], input), await site.cli(["run", "-"], input)];
  expect([submitted.code, submitted.stdout]).toEqual([1, run.stdout]);
  expect(parseLines(run.stdout)).toHaveLength(3);

  const { runs } = await json(["history", "1"]);
  expect(runs).toMatchObject([{ result: calculate(request(1)) }]);
  expect((await json(["job", runs[0].job_id])).state).toBe("completed");
});

test("batches from the command line", async () => {
  const { site, json } = await commandLine();
  const { batch_id } = await json(["submit", "-", "--idempotency-key", "k"], lines([request(1), request(2)]));
  expect(await json(["batch", "cancel", batch_id])).toMatchObject({ cancelled: 2 });
  expect(await json(["batch", "retry", batch_id])).toMatchObject({ retried: 2 });
  await site.worker();
  const { code, stdout } = await site.cli(["batch", "results", batch_id, "--wait", "--format", "scores", "--ranked"]);
  expect([code, stdout.split("\n").length]).toEqual([0, 4]);
  expect((await json(["batch", "list"])).batches).toEqual([await json(["batch", "status", batch_id])]);
});

test("datasets, schedules and searches from the command line", async () => {
  const { site, json } = await commandLine();
  await site.worker();
  expect(await json(["dataset", "upload", "jobs", "-", "--separator", "comma"], datasetCsv(200, 4))).toMatchObject({
    version: 1,
    series_count: 4,
  });
  await json(
    ["schedule", "create", "nightly", "-", "--cron", "0 2 1 1 *", "--timezone", "Europe/Paris"],
    lines([namesOnly(1)]),
  );
  expect((await json(["schedule", "pause", "nightly"])).paused).toBe(true);
  expect((await json(["schedule", "run", "nightly", "--wait"])).predicted_monthCounters[0]).toBe(24200);
  await json(["schedule", "delete", "nightly"]);
  expect(await json(["schedule", "list"])).toEqual({ schedules: [] });

  const { leaderboard } = await json([
    "search",
    "start",
    "jobs",
    "s1",
    "--candidates",
    "s2,s3",
    "s4",
    "--max-predictors",
    "2",
    "--base-date",
    "2015-12",
    "--wait",
  ]);
  expect(leaderboard.base_date).toBe(24191);
  expect([leaderboard.winners.length, leaderboard.baseline.predictors]).toEqual([6, []]);
});

test("a command that cannot work says why in one line", async () => {
  const { site } = await commandLine();
  const faults = [
    [["submit", "absent.json"], "absent.json"],
    [["submit", "-"], "no request"],
    [["search", "start", "a", "b", "--top", "many"], "whole number"],
    [["history", "x"], "integer"],
    [["batch", "status", "nope"], "nope"],
  ];
  for (const [args, named] of faults) {
    const { code, stderr } = await site.cli(args);
    expect([code, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(named)]]);
  }
  await site.redis.kill();
  const down = launch(["health"], { REDIS_URL: site.redis.url.replace("//", "//:hunter2@") });
  expect([await down.closed, down.stderr]).toEqual([1, expect.stringContaining("Cannot reach Redis")]);
  expect(down.stderr).not.toContain("hunter2");
});

test("settings come from .env unless the environment has them, and wrong ones are named", async () => {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-env-"));
  writeFileSync(join(folder, ".env"), "\ufeffPORT=eighty\r\nJOB_ATTEMPTS=0\r\nAPI_TOKEN=\r\nHISTORY_DAYS=soon\r\n");
  const refused = launch(["serve"], { HISTORY_DAYS: "5" }, folder);
  expect(await refused.closed).toBe(1);
  expect(refused.stderr.match(/[A-Z_]{4,}(?=:)/g)).toEqual(["PORT", "JOB_ATTEMPTS"]);
});

test("an empty idempotency key is none, and a wait without a worker says so", async () => {
  const { site, json } = await commandLine();
  const submit = () => json(["submit", "-", "--idempotency-key", ""], lines([request(1)]));
  expect((await submit()).batch_id).not.toBe((await submit()).batch_id);

  const waiting = launch(["submit", "-", "--format", "scores"], { REDIS_URL: site.redis.url });
  waiting.child.stdin.end(lines([request(2)]));
  await eventually(() => expect(waiting.stderr).toContain("No worker is running"));
  await site.worker();
  expect([await waiting.closed, waiting.stdout]).toEqual([0, expect.stringMatching(/^job_id,/)]);
});

test("the progress bar leaves the terminal's line wrapping on, for Ctrl-C gives it no time to restore it", async () => {
  const { site } = await commandLine();
  const asTerminal = "--import=data:text/javascript,process.stderr.isTTY=true";
  const waiting = launch(["submit", "-", "--wait"], { REDIS_URL: site.redis.url, NODE_OPTIONS: asTerminal });
  waiting.child.stdin.end(lines([request(1)]));
  await eventually(() => expect(waiting.stderr).toContain("0/1"));
  await waiting.kill("SIGINT");
  expect(waiting.stderr).not.toContain("\x1b[?7l");
});
