import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { datasetCsv, namesOnly, range, request } from "../support/requests.ts";
import { eventually } from "../support/service.ts";
import { A_MOMENT, answersTo, countKeys, runBatch, whenGone, whenStored } from "../support/storage.ts";
import { archiveTest, sharePostgres } from "./support.ts";

const startArchiveSite = sharePostgres();
const ODD_TEXT = "a\0b \ud800 \\u0000 '); DROP TABLE calc.runs; -- é😀";

archiveTest("the tables have each run, and the documented queries answer", async () => {
  const site = await startArchiveSite();
  const api = await site.serve();
  const sent = [
    request(1, { model_name: "Ensemble", decimals: 2, base_date: 24148 }),
    request(2, { output_format: "legacy" }),
    request(3, { model_name: ODD_TEXT }),
    request(4, { outcome: ODD_TEXT }),
  ];
  const { batch, jobs } = await runBatch(api, sent);
  await runBatch(api, [request(1, { model_name: "Ensemble" })]);
  await site.whenRows(5);

  const { result } = (await api.get(`/jobs/${jobs[0]}`)).body;
  const rows = await site.sql("SELECT *, base_month::text FROM calc.runs WHERE batch_id = $1 ORDER BY job_id", [batch]);
  const { rsq, aic, ...scores } = result.diagnostics;
  expect(rows[0]).toMatchObject({
    ...scores,
    job_id: jobs[0],
    predictor_id: "1",
    model_name: "Ensemble",
    outcome: "722",
    predictors: result.predictors,
    base_month: "2012-05-01",
    status: "completed",
    finished_at: expect.any(Date),
    result,
  });
  expect(rows[1].result.diagnostics.final_score).toBe(rows[1].final_score);
  expect(rows[2]).toMatchObject({ status: "failed", error_code: "unknown_model", final_score: null });
  expect(rows[3].outcome).toBe(ODD_TEXT.replace("\0", "\ufffd").replace("\ud800", "\ufffd"));

  const months = await site.sql("SELECT *, month::text FROM calc.forecasts WHERE job_id = $1 ORDER BY horizon", [
    jobs[0],
  ]);
  const column = (name: string) => months.map((row) => Number(row[name]));
  expect([months[0].month, months[119].month]).toEqual(["2012-06-01", "2022-05-01"]);
  expect(column("month_counter")).toEqual(result.predicted_monthCounters);
  expect(column("unweighted")).toEqual(result.predicted_values_unweighted);
  expect(column("weighted")).toEqual(result.predicted_values_weighted);
  for (const [band, values] of Object.entries(result.intervals)) expect(column(band)).toEqual(values);
  expect(await site.sql("SELECT count(*)::int AS months, count(lower_80)::int AS bands FROM calc.forecasts")).toEqual([
    { months: 480, bands: 240 },
  ]);

  const page = readFileSync("docs/operator/archive.md", "utf8");
  const queries = Array.from(page.matchAll(/```sql\n((?:SELECT|WITH)[^`]+)```/g), ([, text]) => text);
  expect(queries).toHaveLength(3);
  for (const text of queries) expect(await site.sql(text), text).not.toHaveLength(0);
  const ownColumns = ["history_order", "first_created_at", "packed"];
  for (const name of [...Object.keys(rows[0]), ...Object.keys(months[0]), ...ownColumns])
    expect(page).toContain(`\`${name}\``);
});

archiveTest("answers stay the same as runs leave Redis, and after it is wiped", async () => {
  const site = await startArchiveSite();
  const api = await site.serve(["--no-worker"]);
  const worker = await site.worker();
  const kinds = [
    {},
    { model_name: "Average" },
    { model_name: "?" },
    { outcome: ODD_TEXT },
    { output_format: "legacy" },
  ];
  const night = (at: number) => kinds.map((fields) => request(7, { ...fields, base_date: 24140 + at }));
  const first = await runBatch(api, night(0));
  await runBatch(api, night(1));
  const single = await api.post("/calculate", request(8), { "idempotency-key": "once" });

  async function readInPages() {
    const runs = [];
    for (let cursor = ""; ; ) {
      const { body } = await api.get(`/predictors/7/history?limit=3${cursor}`);
      runs.push(...body.runs);
      if (!body.next_cursor) return { ...body, runs };
      cursor = `&cursor=${body.next_cursor}`;
    }
  }
  const runPaths = [...first.jobs.flatMap((id) => [`/jobs/${id}`, `/pages/jobs/${id}`]), "/predictors/7/history"];
  const batchPaths = ["", "/results", "/results?ranked&format=scores"].map((end) => `/batches/${first.batch}${end}`);
  const paths = [...runPaths, "/pages/predictors/7", ...batchPaths, `/pages/batches/${first.batch}`];
  const before = await answersTo(api, paths);
  const history = (await api.get("/predictors/7/history")).body;
  expect(history.runs.filter((run) => run.change)).toHaveLength(5);

  await worker.kill();
  const hasty = await site.worker({ REDIS_DAYS_WITH_ARCHIVE: A_MOMENT });
  await whenStored(site);
  await whenGone(site, "packed-run");
  expect(await answersTo(api, paths)).toEqual(before);
  expect(await readInPages()).toEqual(history);
  expect((await api.post("/calculate", request(8), { "idempotency-key": "once" })).text).toBe(single.text);
  expect((await api.post(`/batches/${first.batch}/cancel`)).body).toMatchObject({
    completed: 4,
    failed: 1,
    cancelled: 0,
  });

  await hasty.kill();
  await site.client.flushall();
  expect(await answersTo(api, runPaths)).toEqual(before.slice(0, runPaths.length));
  expect((await api.get("/jobs/no%00such")).status).toBe(404);
  expect((await api.get(`/predictors/7/history?cursor=${"9".repeat(30)}`)).body).toEqual(history);

  // A history with runs on both sides.
  await site.worker({ HISTORY_MAX_RUNS: "3" });
  await runBatch(api, night(2));
  await whenStored(site);
  expect(await site.client.zcard("{calc}:history:7")).toBe(3);
  const mixed = await readInPages();
  expect(mixed.total).toBe(15);
  expect(mixed.runs.slice(5)).toEqual(history.runs);
  expect(mixed.runs.filter((run) => run.change)).toHaveLength(9);
  expect((await api.get("/predictors/7/history")).body).toEqual(mixed);
});

archiveTest("a retry updates its row, and a job id that is used again gets a new one", async () => {
  const site = await startArchiveSite();
  const api = await site.serve();
  const { batch, jobs } = await runBatch(api, [namesOnly(1)]);
  const rows = () => site.sql("SELECT job_id, predictor_id::int, status FROM calc.runs ORDER BY history_order");
  const expectRows = (expected) => eventually(async () => expect(await rows()).toEqual(expected));
  await expectRows([{ job_id: jobs[0], predictor_id: 1, status: "failed" }]);
  await api.put("/datasets/jobs", datasetCsv(150));
  await api.post(`/batches/${batch}/retry`);
  const retried = { job_id: jobs[0], predictor_id: 1, status: "completed" };
  await expectRows([retried]);
  expect((await api.get("/predictors/1/history")).body).toMatchObject({ total: 1, runs: [{ status: "completed" }] });

  const older = [];
  for (const predictor_id of [2, 3, 4]) {
    const job = await site.jobs.add(
      "x",
      { payload: request(predictor_id) },
      { jobId: "nightly", removeOnComplete: true },
    );
    await expectRows([retried, ...older, { job_id: "nightly", predictor_id, status: "completed" }]);
    older.push({ job_id: `nightly:${job.timestamp}`, predictor_id, status: "completed" });
    // The third finds no trace of the others in Redis.
    if (predictor_id === 3)
      await site.client.del("{calc}:history:2", "{calc}:history:3", ...(await site.client.keys("*run:nightly*")));
  }
  for (const id of [2, 3, 4]) {
    await api.until(`/predictors/${id}/history`, ({ total, runs }) => total === 1 && runs[0]?.predictor_id === id);
  }
});

archiveTest("purge leaves the archive alone unless told, and the archive has its own retention", async () => {
  const site = await startArchiveSite();
  const api = await site.serve();
  const purge = async (...flags) =>
    JSON.parse((await site.cli(["purge", "--json", "--older-than", "0", ...flags])).stdout);
  const { batch, jobs } = await runBatch(
    api,
    range(3).map((id) => request(id)),
  );
  await whenStored(site);
  const paths = [`/jobs/${jobs[0]}`, "/predictors/0/history", `/batches/${batch}/results`];
  const before = await answersTo(api, paths);
  expect(await purge()).toMatchObject({ runs: 3, archived_runs: 0 });
  expect(await countKeys(site, "packed-run")).toBe(0);
  expect(await answersTo(api, paths)).toEqual(before);

  expect(await purge("--archive", "--dry-run")).toMatchObject({ archived_runs: 3 });
  await site.whenRows(3);
  expect(await purge("--archive")).toMatchObject({ archived_runs: 3, batches: 1 });
  expect((await answersTo(api, paths)).map(({ status }) => status)).toEqual([404, 200, 404]);

  const later = await runBatch(api, [request(0), request(0)]);
  await whenStored(site);
  await site.sql("UPDATE calc.runs SET finished_at = now() - interval '31 days' WHERE job_id = $1", [later.jobs[0]]);
  await site.worker({ ARCHIVE_DAYS: "30" });
  await site.whenRows(1);
  await site.client.flushall();
  expect((await api.get("/predictors/0/history")).body).toMatchObject({ total: 1, runs: [{ job_id: later.jobs[1] }] });
});

archiveTest("purge drops no only copy and splits no batch, and a download that lost results says so", async () => {
  const site = await startArchiveSite();
  const [api, worker] = await Promise.all([site.serve(["--no-worker"]), site.worker()]);
  const purge = async (flags = [], env = {}) =>
    JSON.parse((await site.cli(["purge", "--json", "--older-than", "0", ...flags], "", env)).stdout);
  const { batch } = await runBatch(api, [request(0), request(1)]);
  await whenStored(site);
  await worker.kill();
  expect(await purge([], { DATABASE_URL: "" })).toMatchObject({ runs: 0, batches: 0, kept_unarchived: 2 });

  await site.client.sadd("{calc}:open-batches", batch);
  expect(await purge(["--archive", "--dry-run"])).toMatchObject({ archived_runs: 0 });
  await site.client.srem("{calc}:open-batches", batch);

  await site.sql("DROP SCHEMA calc CASCADE");
  expect(await purge()).toMatchObject({ runs: 0, kept_unarchived: 2 });
  await site.worker();
  await site.whenRows(2);
  await eventually(async () => {
    await purge();
    expect(await countKeys(site, "packed-run")).toBe(0);
  });

  await site.sql("DELETE FROM calc.runs");
  const download = await api.get(`/batches/${batch}/results?format=scores`);
  expect([download.status, download.body.error]).toEqual([404, expect.stringContaining("2 of the 2 results")]);
});
