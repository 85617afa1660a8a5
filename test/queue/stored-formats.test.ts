import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { namesOnly } from "../support/requests.ts";
import { startSite } from "../support/service.ts";

// What format 1 left in Redis, and what the service then answered. It stands for users' data: never make it anew.
const { commands, answers, finished, waiting } = JSON.parse(readFileSync("test/fixtures/format-1.json", "utf8"));

async function restoredSite() {
  const site = await startSite({ env: { HISTORY_DAYS: "36500", JOB_RETENTION_DAYS: "15000" } });
  for (const [command, ...args] of commands) await site.client.call(command, ...args);
  return { site, api: await site.serve(["--no-worker"]) };
}

test("what format 1 stored opens whole, and its unfinished work goes on", async () => {
  const { site, api } = await restoredSite();
  for (const [path, answer] of answers) expect((await api.get(path)).body).toMatchObject(answer);
  expect((await api.post("/results/lease")).body.results).toHaveLength(3);
  expect((await api.post("/jobs", namesOnly(4), { "idempotency-key": "night 1" })).body).toEqual(waiting);

  await site.worker();
  expect((await api.finishedJob(waiting.jobs[0].job_id)).state).toBe("completed");
  expect((await api.post(`/batches/${finished}/retry`)).body.retried).toBe(1);
  expect(await api.finishedBatch((await api.post("/schedules/nightly/run")).body.batch_id)).toMatchObject({
    completed: 1,
  });
});

test("a record of a later format is refused, not misread", async () => {
  const { site } = await restoredSite();
  await site.client.hset(`{calc}:batch:${finished}`, "format", 2);
  expect(await site.cli(["batch", "status", finished])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("format 2"),
  });
});

test("what format 2 stored opens whole, and its projection can be finished, adjusted and scheduled", async () => {
  // What release 1.1 left in Redis, with packed values in base64. Never make it anew either.
  const stored = JSON.parse(readFileSync("test/fixtures/format-2.json", "utf8"));
  const site = await startSite({
    env: { HISTORY_DAYS: "36500", JOB_RETENTION_DAYS: "15000", PROJECTION_DAYS: "36500" },
  });
  for (const [command, ...args] of stored.commands) {
    await site.client.call(command, ...args.map((arg) => (arg.base64 ? Buffer.from(arg.base64, "base64") : arg)));
  }
  const api = await site.serve(["--no-worker"]);
  for (const [path, answer] of stored.answers) expect((await api.get(path)).body).toMatchObject(answer);

  const change = { series: "Mills", type: "change", month: "2021-01", value: 7 };
  expect((await api.post("/projections/table/adjustments", { adjustments: [change] })).body.adjustments).toHaveLength(
    2,
  );
  await site.worker();
  const { current_run } = await api.until("/projections/table", ({ latest_run }) => latest_run.state !== "running");
  expect(current_run).toMatchObject({ run_id: stored.running, adjustments_version: 3 });
  expect((await api.post("/schedules/nightly/run")).body).toMatchObject({ projection: "table", schedule: "nightly" });
});
