import { expect, test } from "vitest";
import { z } from "zod";
import { lines, range, request } from "../support/requests.ts";
import { eventually, sample, startSite } from "../support/service.ts";

test("metrics show the depth, the oldest job, and the work of other processes", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const requests = [...range(30).map((id) => request(id)), request(30, { model_name: 'x"} 1\n' })];
  const { batch_id } = (await api.post("/jobs", lines(requests))).body;
  await site.jobs.add("x", { payload: request(31) }, { timestamp: Date.now() - 500_000 });
  const before = (await api.get("/metrics")).text;
  expect(sample(before, 'calc_queue_depth{queue="calc-jobs",state="waiting"}')).toBe(32);
  expect(sample(before, 'calc_oldest_job_age_seconds{queue="calc-jobs"}')).toBeGreaterThanOrEqual(500);

  await site.worker();
  await api.finishedBatch(batch_id);
  const after = (await api.get("/metrics")).text;
  expect(sample(after, 'calc_jobs_total{model="VAR",status="completed"}')).toBe(31);
  expect(sample(after, 'calc_jobs_total{model="unknown",status="failed"}')).toBe(1);
  expect(sample(after, 'calc_failures_total{code="unknown_model"}')).toBe(1);
  expect(sample(after, 'calc_stage_seconds_total{model="VAR",stage="backtest"}')).toBeGreaterThan(0);
  expect(sample(after, 'calc_oldest_job_age_seconds{queue="calc-jobs"}')).toBe(0);
});

test("metrics show a paused queue and a lack of workers", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const metric = async (name: string) => sample((await api.get("/metrics")).text, name);
  expect(await metric('calc_queue_paused{queue="calc-jobs"}')).toBe(0);
  await site.jobs.pause();
  expect(await metric('calc_queue_paused{queue="calc-jobs"}')).toBe(1);

  expect(await metric("calc_workers")).toBe(0);
  const [stopped, frozen] = await Promise.all([site.worker(), site.worker()]);
  await eventually(async () => expect(await metric("calc_workers")).toBe(2));
  await stopped.kill("SIGTERM");
  expect(await metric("calc_workers")).toBe(1);
  frozen.child.kill("SIGSTOP");
  await eventually(async () => expect(await metric("calc_workers")).toBe(0));
});

test("the published schemas accept what the service takes and gives", async () => {
  const api = await (await startSite()).serve();
  const schema = async (name: string) => z.fromJSONSchema((await api.get(`/schemas/${name}.json`)).body);
  const answers = async (fields) => (await api.post("/calculate", request(1, fields))).body;
  const fits = async (name: string, value) => (await schema(name)).safeParse(value).success;
  expect(await fits("request", request(1))).toBe(true);
  expect(await fits("request", request(1, { predictor_id: "x" }))).toBe(false);
  expect(await fits("result", await answers({ intervals: true }))).toBe(true);
  expect(await fits("result", await answers({ model_name: "?" }))).toBe(true);
  expect(await fits("legacy-result", await answers({ output_format: "legacy", keep_backtest: true }))).toBe(true);

  const { body, text } = await api.get("/openapi.json");
  const referenced = new Set(Array.from(text.matchAll(/"\$ref":"([^"]+)"/g), ([, target]) => target));
  expect([...referenced].sort()).toEqual(
    Object.keys(body.components.schemas)
      .sort()
      .map((name) => `#/components/schemas/${name}`),
  );
  expect(body.paths["/jobs/{id}"].get.parameters).toMatchObject([{ name: "id", in: "path", required: true }]);
});
