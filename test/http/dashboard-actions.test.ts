import { appRoutes } from "@bull-board/api/dist/routes.js";
import { Queue, QueueEvents, Worker } from "bullmq";
import { expect, onTestFinished, test } from "vitest";
import { ACTIONS } from "../../src/http/dashboard/actions.ts";
import { ruleFor } from "../../src/http/dashboard/policy.ts";
import { calculate } from "../../src/index.ts";
import { datasetCsv, lines, namesOnly, range, request } from "../support/requests.ts";
import { eventually, startSite } from "../support/service.ts";

const NEW_YEAR = "0 2 1 1 *";
const JSON_TYPE = { "content-type": "application/json" };

async function startDashboard(args: string[] = []) {
  const site = await startSite();
  const api = await site.serve(args);
  const act = (method: string, path: string, body = {}) =>
    api.call(method, `/admin/queues/api/queues/${path}`, body, JSON_TYPE);
  const edit = (id: string, jobData) => act("PATCH", `calc-jobs/${id}/update-data`, { jobData });
  const submit = async (requests) => {
    const { batch_id, jobs } = (await api.post("/jobs", lines(requests))).body;
    return [batch_id, ...jobs.map((job) => job.job_id)];
  };
  const runs = async (id: number) => (await api.get(`/predictors/${id}/history`)).body.runs;
  return { site, api, act, edit, submit, runs };
}

test("the policy knows every route of Bull Board that changes something, and refuses what it does not know", async () => {
  const routes = appRoutes.api.map(({ method, route }) => `${method.toUpperCase()} ${route}`);
  expect(Object.keys(ACTIONS).sort()).toEqual(routes.filter((route) => !route.startsWith("GET")).sort());
  await expect(ruleFor("calc-later", "pause")({})).rejects.toThrow("does not allow");
  await expect(ruleFor("calc-jobs", undefined)({})).rejects.toThrow("does not allow");
});

test("after every action on every queue, each job has its one result, and the search and the schedule work", async () => {
  const { site, api, act, submit, runs } = await startDashboard(["--no-worker"]);
  const queues = ["calc-jobs", "calc-results", "calc-schedules", "calc-searches"].map(
    (name) => new Queue(name, { connection: site.client, prefix: "{calc}" }),
  );
  await api.put("/datasets/jobs", datasetCsv(200));
  const search = async () => (await api.post("/searches", { dataset: "jobs", outcome: "s1" })).body.search_id;
  const searches = [await search()];
  const [ended] = await submit([request(1), request(2, { model_name: "?" })]);
  const worker = await site.worker();
  await api.finishedBatch(ended);
  await api.until(`/searches/${searches[0]}`, ({ state }) => state === "finished");
  await worker.kill("SIGTERM");
  await api.post("/results/lease?limit=1&lease_seconds=3600");
  await api.put("/schedules/n", { cron: NEW_YEAR, requests: [request(9)] });
  searches.push(await search());
  const [waiting] = await submit([request(3), request(4, { model_name: "ETS" })]);

  const body = { jobData: { other: 1 }, data: {}, options: { jobId: "meta" }, priority: 7, runAt: Date.now() + 1e9 };
  Object.assign(body, { force: true, pattern: "0 3 1 1 *", concurrency: 50, max: 1000, duration: 10 });
  const statuses = [
    "waiting",
    "wait",
    "paused",
    "prioritized",
    "delayed",
    "active",
    "completed",
    "failed",
    "waiting-children",
  ];
  for (const queue of queues) {
    await queue.pause();
    const jobIds = [...(await queue.getJobs()).map((job) => job.id), "meta"];
    for (const route of Object.keys(ACTIONS).filter((route) => !route.endsWith("resume"))) {
      const [method, pattern] = route.replace("/api/queues/", "").split(" ");
      const path = pattern.replace(":queueName", queue.name).replace(":schedulerId", "schedule-n");
      const values = path.includes(":jobId") ? jobIds : path.includes(":queueStatus") ? statuses : [""];
      for (const value of values) {
        const answer = await act(method, path.replace(/:jobId|:queueStatus/, encodeURIComponent(value)), body);
        expect(answer.status, `${route} ${queue.name} ${value}`).toBeLessThan(500);
        if (answer.status >= 400) expect(answer.body.error).toBeTruthy();
      }
    }
  }
  expect((await act("PUT", "resume")).status).toBe(200);
  await site.worker();

  expect(await api.finishedBatch(ended)).toMatchObject({ completed: 1, failed: 1, cancelled: 0 });
  expect(await api.finishedBatch(waiting)).toMatchObject({ completed: 0, failed: 0, cancelled: 2 });
  for (const id of [1, 2, 3, 4]) expect(await runs(id)).toHaveLength(1);
  const delivered = (await site.waitingResults()).map((result) => result.predictor_id);
  expect(delivered.filter((id) => id !== 9).sort()).toEqual([1, 2, 3, 4]);
  for (const id of searches) await api.until(`/searches/${id}`, ({ state }) => state === "finished");
  // One extra run was promoted and one started by hand, and the schedule is still due at its time.
  await eventually(async () => expect(await runs(9)).toHaveLength(2));
  const due = Date.UTC(new Date(Date.now() - 7_200_000).getUTCFullYear() + 1, 0, 1, 2);
  await eventually(async () =>
    expect(await queues[2].getDelayed()).toMatchObject([{ id: `repeat:schedule-n:${due}` }]),
  );
  expect((await api.get("/schedules/n")).body).toMatchObject({
    cron: NEW_YEAR,
    next_run_at: new Date(due).toISOString(),
  });
});

test("an edited job runs as it reads, in its batch, and a completed one cannot be edited or run again", async () => {
  const { site, api, act, edit, submit, runs } = await startDashboard();
  await api.put("/datasets/jobs", datasetCsv(150));
  await api.put("/datasets/longer", datasetCsv(160, 4));
  const failing = (id: number) => namesOnly(id, { outcome: "s4" });
  const [batch, byDashboard, byBatch, byProgram, completed] = await submit([...[1, 2, 3].map(failing), request(4)]);
  await api.finishedBatch(batch);
  await eventually(async () => expect(await site.jobs.getActiveCount()).toBe(0));

  const renamed = async (id: string) => {
    const { data } = await site.jobs.getJob(id);
    return { ...data, payload: data.payload.replace('"jobs"', '"longer"') };
  };
  expect((await edit(byDashboard, await renamed(byDashboard))).status).toBe(200);
  await act("PUT", `calc-jobs/${byDashboard}/retry`);
  const job = await site.jobs.getJob(byProgram);
  await job.updateData(await renamed(byProgram));
  await job.retry();
  await api.until(`/batches/${batch}`, ({ completed }) => completed === 3);
  const { calc } = await renamed(byBatch);
  expect((await edit(byBatch, { payload: "", calc: { ...calc, batch: "b" } })).body.error).toContain('only "payload"');
  expect((await edit(byBatch, {})).status).toBe(400);
  await edit(byBatch, { payload: { ...failing(2), dataset: "longer" } });
  await api.post(`/batches/${batch}/retry`);
  expect(await api.finishedBatch(batch)).toMatchObject({ completed: 4, failed: 0 });
  for (const id of [1, 2, 3]) {
    expect(await runs(id)).toMatchObject([{ batch_id: batch, dataset: { name: "longer" }, base_date: 24159 }]);
  }

  const other = { payload: request(5) };
  for (const answer of [await edit(completed, other), await act("PUT", `calc-jobs/${completed}/retry`)]) {
    expect(answer).toMatchObject({ status: 409, body: { error: expect.stringContaining("Duplicate") } });
  }
  // A program can do both, and the job then still shows the score that stands.
  const done = await site.jobs.getJob(completed);
  await done.updateData(other);
  await done.retry("completed");
  const { final_score } = calculate(request(4)).diagnostics;
  await eventually(async () => expect((await site.jobs.getJob(completed)).returnvalue).toEqual({ final_score }));

  await site.jobs.pause();
  const [second, first, last] = await submit([request(6), request(7)]);
  await edit(first, { payload: request(16) });
  await (await site.jobs.getJob(last)).updateData({ payload: request(17) });
  await site.jobs.resume();
  expect(await api.finishedBatch(second)).toMatchObject({ completed: 2 });
  for (const id of [16, 17])
    expect(await runs(id)).toMatchObject([{ batch_id: second, result: calculate(request(id)) }]);

  const deep = `{"data":${"[".repeat(100_000)}${"]".repeat(100_000)}}`;
  expect((await act("POST", "calc-jobs/add", deep)).status).toBe(413);
  for (const [options, named] of [
    [{ jobId: first }, "remove jobId"],
    [{ delay: "soon" }, "delay"],
  ]) {
    expect((await act("POST", "calc-jobs/add", { data: other, options })).body.error).toContain(named);
  }
  const { data, opts } = (await api.get(`/admin/queues/api/queues/calc-jobs/${first}`)).body.job;
  expect((await act("POST", "calc-jobs/add", { name: "copy", data, options: opts })).status).toBe(200);
  await eventually(async () => expect(await runs(16)).toMatchObject([{ batch_id: null }, { batch_id: second }]));
});

test("emptied jobs end with their predictor_id and a history entry, wake their producers, and can be retried", async () => {
  const { site, api, act, submit, runs } = await startDashboard(["--no-worker"]);
  const options = { connection: site.client, prefix: "{calc}" };
  const events = new QueueEvents("calc-jobs", { ...options, lastEventId: "0" });
  onTestFinished(() => events.close());
  const [batch, first] = await submit([request(0), request(1, { model_name: "ETS" })]);
  const [cancelled, third] = await submit([request(2)]);
  const bare = await site.jobs.add("request", { payload: request(3) }, { deduplication: { id: "once" } });
  const jobs = [await site.jobs.getJob(first), await site.jobs.getJob(third), bare];
  const waits = jobs.map((job) => job.waitUntilFinished(events).catch((error) => error.message));
  await events.waitUntilReady();

  await api.post(`/batches/${cancelled}/cancel`);
  expect((await act("PUT", "calc-jobs/empty")).status).toBe(200);

  expect(await Promise.all(waits)).toEqual(jobs.map(() => expect.stringMatching(/^cancelled: /)));
  expect((await api.get(`/batches/${batch}`)).body).toMatchObject({ state: "cancelled", cancelled: 2 });
  const results = (await site.waitingResults()).map((result) => [result.predictor_id, result.error_code]);
  expect(results.sort()).toEqual(range(4).map((id) => [id, "cancelled"]));
  for (const id of range(4)) expect(await runs(id)).toMatchObject([{ error_code: "cancelled" }]);
  expect(await site.jobs.getDeduplicationJobId("once")).toBeNull();

  // A retry that is emptied in its turn leaves the failure as it was.
  await act("PUT", "calc-jobs/retry/failed");
  await act("PUT", `calc-jobs/${bare.id}/clean`);
  expect([await bare.getState(), await site.results.count()]).toEqual(["failed", 4]);

  await act("PUT", "calc-jobs/retry/failed");
  for (const id of [batch, cancelled]) await api.post(`/batches/${id}/retry`);
  await site.worker();
  for (const id of range(4))
    await eventually(async () => expect(await runs(id)).toMatchObject([{ status: "completed" }]));
  expect((await site.waitingResults()).map((result) => result.error_code)).toEqual(range(4).map(() => undefined));

  // Only a result that a consumer has failed to store can be removed.
  const consumer = new Worker("calc-results", null, options);
  onTestFinished(() => consumer.close(true));
  const refused = await consumer.getNextJob("token");
  await site.results.pause();
  await refused.moveToFailed(new Error("never"), "token");
  const [kept] = await site.results.getWaiting();
  expect((await act("PUT", `calc-results/${kept.id}/clean`)).body.error).toContain("calc-engine collect");
  expect((await act("PUT", `calc-results/${refused.id}/clean`)).status).toBe(204);
});
