import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { findFailedWithoutResult } from "../../src/queue/maintenance.ts";
import { openStore } from "../../src/queue/store.ts";
import { loadSettings, storeOptions } from "../../src/service/settings.ts";
import { datasetCsv, lines, namesOnly, range, request } from "../support/requests.ts";
import { eventually, parseLines, startSite } from "../support/service.ts";

const FORMULA = '=HYPERLINK("x"),\n"y"';

test("a batch's results come in input order or ranked, as JSON Lines or flat CSV", async () => {
  const api = await (await startSite()).serve();
  const requests = [
    ...range(6).map((id) => request(id, { outcome: id % 2 ? FORMULA : "722" })),
    request(6, { base_date: 24010 }),
  ];
  const { batch_id } = (await api.post("/jobs", lines(requests))).body;
  expect(await api.finishedBatch(batch_id)).toMatchObject({
    state: "finished",
    total: 7,
    completed: 6,
    failed: 1,
    progress: 1,
    seconds_left: 0,
  });
  const download = async (query = "") => (await api.get(`/batches/${batch_id}/results${query}`)).text;
  const expected = requests.map((one) => calculate(one));
  expect(parseLines(await download())).toEqual(expected);

  const scores = parse(await download("?format=scores&ranked"), { columns: true });
  const best = (ids) => ids.map((id) => expected[id].diagnostics.final_score).sort((a, b) => b - a);
  expect(scores.map((row) => [row.outcome, row.rank, row.error_code])).toEqual([
    ...["1", "2", "3"].map((rank) => ["722", rank, ""]),
    ["722", "", "too_short"],
    ...["1", "2", "3"].map((rank) => [`'${FORMULA}`, rank, ""]),
  ]);
  expect(scores.filter((row) => row.rank).map((row) => Number(row.final_score))).toEqual([
    ...best([0, 2, 4]),
    ...best([1, 3, 5]),
  ]);

  const months = parse(await download("?format=forecasts"), { columns: true });
  expect(months).toHaveLength(6 * 120 + 1);
  expect(months[0]).toMatchObject({
    month: "2012-07",
    month_counter: "24150",
    weighted: String(expected[0].predicted_values_weighted[0]),
  });
  expect((await api.get("/batches")).body.batches.map((batch) => batch.batch_id)).toEqual([batch_id]);
});

test("cancel gives every waiting job its result, and retry replaces those results", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const requests = range(30).map((id) => request(id));
  const { batch_id, jobs } = (await api.post("/jobs", lines(requests))).body;
  expect((await api.get(`/batches/${batch_id}`)).body).toMatchObject({
    state: "running",
    pending: 30,
    seconds_left: null,
  });

  for (const _repeat of range(2)) {
    expect((await api.post(`/batches/${batch_id}/cancel`)).body).toMatchObject({
      state: "cancelled",
      cancelled: 30,
      pending: 0,
    });
  }
  expect(await site.jobs.count()).toBe(0);
  expect((await site.waitingResults()).map((result) => [result.predictor_id, result.error_code])).toEqual(
    range(30).map((id) => [id, "cancelled"]),
  );

  expect((await api.post(`/batches/${batch_id}/retry`)).body).toMatchObject({ retried: 30, pending: 30 });
  expect((await api.post(`/batches/${batch_id}/retry`)).body.retried).toBe(0);
  expect((await api.get(`/jobs/${jobs[0].job_id}`)).body).toMatchObject({ state: "waiting", result: null });
  await site.worker();
  expect(await api.finishedBatch(batch_id)).toMatchObject({ state: "finished", completed: 30, cancelled: 0 });
  expect(await site.waitingResults()).toEqual(requests.map((one) => calculate(one)));
  expect((await api.get("/predictors/3/history")).body.runs).toMatchObject([{ status: "completed" }]);
});

test("after a collected failure, a retry publishes a success but not the same failure again", async () => {
  const site = await startSite();
  const api = await site.serve();
  const { batch_id } = (await api.post("/jobs", lines([namesOnly(1), request(2, { model_name: "?" }), request(3)])))
    .body;
  expect(await api.finishedBatch(batch_id)).toMatchObject({ completed: 1, failed: 2 });
  await site.cli(["collect"]);

  await api.put("/datasets/jobs", datasetCsv(150));
  expect((await api.post(`/batches/${batch_id}/retry`)).body.retried).toBe(2);
  expect(await api.finishedBatch(batch_id)).toMatchObject({ completed: 2, failed: 1 });
  expect(await site.waitingResults()).toMatchObject([{ predictor_id: 1, outcome: "s1" }]);
});

test("a retry names the version of the dataset that it is pinned to, and can take the newest", async () => {
  const site = await startSite();
  const api = await site.serve();
  await api.put("/datasets/jobs", datasetCsv(150));
  const requests = [
    namesOnly(1, { outcome: "s4" }),
    namesOnly(2, { outcome: "s4", output_format: "legacy" }),
    namesOnly(3),
  ];
  const { batch_id, jobs } = (await api.post("/jobs", lines(requests))).body;
  const resultOf = async (at: number) => (await api.finishedJob(jobs[at].job_id)).result;
  await api.finishedBatch(batch_id);
  expect((await resultOf(0)).error).not.toContain("pinned");
  await eventually(async () => expect(await site.jobs.getFailedCount()).toBe(2));
  await api.put("/datasets/jobs", datasetCsv(150, 4));

  const pinned = expect.stringMatching(/pinned to version 1 of dataset "jobs", and version 2 .*--newest-dataset/);
  expect((await api.post(`/batches/${batch_id}/retry`)).body).toMatchObject({
    retried: 2,
    datasets: [{ name: "jobs", version: 1, newest_version: 2 }],
    note: pinned,
  });
  expect([(await resultOf(0)).error, await resultOf(1)]).toEqual([pinned, { error: [pinned] }]);
  await eventually(async () => expect(await site.jobs.getFailedCount()).toBe(2));

  expect((await api.post(`/batches/${batch_id}/retry?dataset=latest`)).status).toBe(400);
  const { stdout } = await site.cli(["batch", "retry", batch_id, "--newest-dataset"]);
  expect(JSON.parse(stdout)).toMatchObject({ retried: 2, datasets: [{ version: 2 }], note: null });
  expect(await api.finishedBatch(batch_id)).toMatchObject({ completed: 3, failed: 0 });
  const versionOf = async (id: number) => (await api.get(`/predictors/${id}/history`)).body.runs[0].dataset.version;
  expect(await Promise.all([1, 2, 3].map(versionOf))).toEqual([2, 2, 1]);
});

test("a job whose run has left Redis is not taken for an unfinished one", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const { batch_id, jobs } = (await api.post("/jobs", lines([request(1), request(2, { model_name: "?" }), request(3)])))
    .body;
  await site.client.lrem("{calc}:calc-jobs:wait", 1, jobs[2].job_id);
  const worker = await site.worker();
  await eventually(async () => expect(await site.jobs.getJobCountByTypes("completed", "failed")).toBe(2));
  await worker.kill();
  await site.client.del(jobs.map(({ job_id }) => `{calc}:run:${job_id}`));
  await site.client.lpush("{calc}:calc-jobs:wait", jobs[2].job_id);

  for (const _repeat of range(2)) {
    expect((await api.post(`/batches/${batch_id}/cancel`)).body).toMatchObject({
      completed: 1,
      failed: 1,
      cancelled: 1,
    });
  }
  expect((await api.get(`/jobs/${jobs[1].job_id}`)).status).toBe(404);
  expect(await findFailedWithoutResult(openStore(site.client, storeOptions(loadSettings({}))), 0)).toEqual([]);
  expect(await site.results.count()).toBe(3);
});

test("small and urgent submissions go before a large batch", async () => {
  const site = await startSite({ env: { WORKER_CONCURRENCY: "2" } });
  const api = await site.serve(["--no-worker"]);
  await api.put("/datasets/jobs", datasetCsv(150));
  const large = (await api.post("/jobs", lines(range(1100).map(() => namesOnly(1))))).body;
  await api.post("/jobs", namesOnly(2));
  await api.post("/jobs?urgent=true", lines(range(25).map(() => namesOnly(3))));
  await site.worker();
  await api.finishedBatch(large.batch_id);
  const order = (await site.waitingResults()).map((result) => result.predictor_id);
  expect(order.findLastIndex((id) => id !== 1)).toBeLessThan(30);
});

test("jobs that another program deletes from the queue still end their batch, each under its predictor_id", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const { batch_id } = (await api.post("/jobs", lines([request(1), request(2)]))).body;
  await site.jobs.drain();
  await site.worker();
  expect(await api.finishedBatch(batch_id)).toMatchObject({ cancelled: 2 });
  expect(await site.waitingResults()).toMatchObject(
    [1, 2].map((predictor_id) => ({ error_code: "cancelled", predictor_id })),
  );
  expect((await api.get("/predictors/2/history")).body.runs).toMatchObject([{ batch_id, model_name: "VAR" }]);
  expect((await api.post(`/batches/${batch_id}/retry`)).body).toMatchObject({
    retried: 0,
    note: expect.stringContaining("2 of the 2 jobs were not retried"),
  });
});

test("a batch that will be downloaded can stay off the result queue", async () => {
  const site = await startSite();
  const api = await site.serve();
  const { batch_id } = (await api.post("/jobs?deliver=batch", request(1))).body;
  await api.finishedBatch(batch_id);
  expect(await site.results.count()).toBe(0);
  expect(parseLines((await api.get(`/batches/${batch_id}/results`)).text)).toEqual([calculate(request(1))]);
});

test("every key that grows with the work has an expiry", async () => {
  const site = await startSite();
  const api = await site.serve();
  const { batch_id } = (await api.post("/jobs", `${lines([request(1)])}\njunk`, { "idempotency-key": "k" })).body;
  await api.finishedBatch(batch_id);
  await api.post("/results/lease");
  // BullMQ and maintenance trim these.
  const keys = (await site.client.keys("*")).filter(
    (key) => !/^\{calc\}:(calc-|unpacked-runs|usage|workers)/.test(key),
  );
  const expiries = await Promise.all(keys.map((key) => site.client.pttl(key)));
  expect(keys.filter((_, at) => expiries[at] === -1).sort()).toEqual(["{calc}:batches", "{calc}:metrics"]);
});
