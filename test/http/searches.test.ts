import { Queue } from "bullmq";
import { expect, test } from "vitest";
import { readDataset } from "../../src/datasets/read.ts";
import { finishSearch, planSearch, scoreSearchPart } from "../../src/search/index.ts";
import { datasetCsv, range } from "../support/requests.ts";
import { eventually, startSite } from "../support/service.ts";

const CSV = datasetCsv(200, 25);
const SEARCH = { dataset: "jobs", outcome: "s1", max_predictors: 4 };

test("a search across workers, one of them killed, gives the leaderboard of a search in one process", async () => {
  const site = await startSite({ env: { LOCK_SECONDS: "3" } });
  const api = await site.serve(["--no-worker"]);
  await api.put("/datasets/jobs", CSV);
  const { status, body } = await api.post("/searches", SEARCH);
  expect([status, body]).toMatchObject([202, { state: "running", total: 12_950, done: 0, leaderboard: null }]);
  await api.put("/datasets/jobs", datasetCsv(201, 25));

  const doomed = await site.worker();
  await eventually(async () => expect(await site.client.llen("{calc}:calc-searches:active")).toBe(1));
  await doomed.kill();
  await site.worker();
  const finished = await api.until(`/searches/${body.search_id}`, ({ state }) => state !== "running");

  const { series } = readDataset(Buffer.from(CSV));
  const plan = planSearch(SEARCH, series);
  expect(plan.parts).toBeGreaterThan(1);
  const parts = range(plan.parts).map((index) => scoreSearchPart(plan, series, index));
  expect(finished).toMatchObject({ state: "finished", progress: 1, done: 12_950, dataset: { version: 1 } });
  expect(finished.leaderboard).toEqual(finishSearch(plan, series, parts));
  expect(await site.results.count()).toBe(0);
});

test("a search can be cancelled, and a wrong one is refused with its cause", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  await api.put("/datasets/jobs", CSV);
  const { search_id } = (await api.post("/searches", SEARCH)).body;
  expect((await api.post(`/searches/${search_id}/cancel`)).body.state).toBe("cancelled");
  expect(await site.client.keys(`{calc}:calc-searches:${search_id}*`)).toEqual([]);
  expect((await api.get("/searches")).body.searches).toMatchObject([{ search_id, state: "cancelled" }]);

  const faults = [
    [{ dataset: "other" }, 404, "other"],
    [{ outcome: "s99" }, 400, "s99"],
    [{ max_size: 2 }, 400, "max_size"],
    [{ model_name: "ETS" }, 400, "BVAR"],
  ];
  for (const [fields, status, named] of faults) {
    expect(await api.post("/searches", { ...SEARCH, ...fields })).toMatchObject({
      status,
      body: { error: expect.stringContaining(named) },
    });
  }
});

test("a search whose parts another program removes fails, and does not run for ever", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  await api.put("/datasets/jobs", datasetCsv(200));
  const { search_id } = (await api.post("/searches", { dataset: "jobs", outcome: "s1" })).body;
  expect((await api.put("/admin/queues/api/queues/calc-searches/empty")).status).toBe(409);
  await new Queue("calc-searches", { connection: site.client, prefix: "{calc}" }).drain();
  await site.worker();
  const search = await api.until(`/searches/${search_id}`, ({ state }) => state !== "running");
  expect(search).toMatchObject({ state: "failed", error: expect.stringContaining("removed") });
});
