import { expect, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { datasetCsv, namesOnly, request } from "../support/requests.ts";
import { eventually, startSite } from "../support/service.ts";

test("a request that gives only names equals one that carries the series", async () => {
  const api = await (await startSite()).serve();
  expect((await api.put("/datasets/jobs", datasetCsv(150))).body).toMatchObject({
    name: "jobs",
    version: 1,
    series_count: 3,
    layout: "long",
  });
  const { body } = await api.post("/calculate", namesOnly(0));
  expect(body).toEqual({ ...calculate(request(0)), outcome: "s1", predictors: ["s2"] });
  expect((await api.post("/calculate", namesOnly(0, { dataset: "other" }))).body.error).toContain("other");
  expect((await api.post("/calculate", namesOnly(0, { outcome: "s9" }))).body.error).toContain("s9");
});

test("a job keeps the version of its submission, whoever produced it", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  await api.put("/datasets/jobs", datasetCsv(150));
  expect((await api.put("/datasets/jobs", datasetCsv(150))).body.version).toBe(1);
  await api.post("/jobs", namesOnly(1));
  await site.jobs.add("x", { payload: namesOnly(2, { model_name: "ETS" }) });
  expect((await api.put("/datasets/jobs", datasetCsv(153))).body.version).toBe(2);
  await api.post("/jobs", namesOnly(3));

  await site.worker();
  await eventually(async () => expect(await site.results.getWaitingCount()).toBe(3));
  const runs = await Promise.all(
    [1, 2, 3].map(async (id) => (await api.get(`/predictors/${id}/history`)).body.runs[0]),
  );
  expect(runs.map((run) => [run.dataset.version, run.base_date])).toEqual([
    [1, 24149],
    [1, 24149],
    [2, 24152],
  ]);
});

test("a deleted dataset still serves the jobs that are pinned to it", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const name = "New York: {a/b} é";
  const path = `/datasets/${encodeURIComponent(name)}`;
  await api.put(path, datasetCsv(150));
  expect((await api.get("/datasets")).body.datasets).toMatchObject([{ name }]);
  expect((await api.get(path)).body.series[0]).toEqual({
    name: "s1",
    first_month: 24000,
    last_month: 24149,
    missing: 0,
  });
  const { jobs } = (await api.post("/jobs", namesOnly(1, { dataset: name }))).body;
  expect((await api.call("DELETE", path)).status).toBe(204);
  expect((await api.get(path)).status).toBe(404);
  await site.worker();
  expect((await api.finishedJob(jobs[0].job_id)).state).toBe("completed");
});

test("a bad upload is refused with its cause and changes nothing", async () => {
  const api = await (await startSite()).serve(["--no-worker"]);
  await api.put("/datasets/jobs", datasetCsv(150));
  const refused = await api.put("/datasets/jobs", `${datasetCsv(150)}\ns1,24000,1`);
  expect([refused.status, refused.body.error]).toEqual([400, expect.stringContaining("s1")]);
  expect((await api.put("/datasets/jobs?decimal=maybe", datasetCsv(150))).body.error).toContain("decimal");
  expect((await api.get("/datasets/jobs")).body.version).toBe(1);
});
