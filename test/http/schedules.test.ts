import { expect, test } from "vitest";
import { datasetCsv, lines, namesOnly, request } from "../support/requests.ts";
import { startSite } from "../support/service.ts";

const NEW_YEAR = "0 2 1 1 *";

test("each run takes the dataset's newest months, and the history shows the change", async () => {
  const api = await (await startSite()).serve();
  const created = await api.put("/schedules/nightly", {
    cron: NEW_YEAR,
    timezone: "America/New_York",
    requests: [namesOnly(1)],
  });
  expect(created.body).toMatchObject({ name: "nightly", requests: 1, paused: false, last_run: null });
  expect(created.body.next_run_at).toMatch(/-01-01T07:00:00/);

  for (const months of [150, 151]) {
    await api.put("/datasets/jobs", datasetCsv(months));
    const { batch_id } = (await api.post("/schedules/nightly/run")).body;
    expect(await api.finishedBatch(batch_id)).toMatchObject({ schedule: "nightly", completed: 1 });
    expect((await api.get("/schedules/nightly")).body.last_run).toMatchObject({ batch_id, error: null });
  }
  const [latest, first] = (await api.get("/predictors/1/history")).body.runs;
  expect([first.base_date, latest.base_date]).toEqual([24149, 24150]);
  expect(latest.change).toMatchObject({
    previous_job_id: first.job_id,
    final_score: latest.final_score - first.final_score,
  });
});

test("a schedule fires by itself, and can be paused, resumed and deleted", async () => {
  const site = await startSite();
  const api = await site.serve();
  const path = `/schedules/${encodeURIComponent("a:b:1:c:2")}`;
  await api.put(`${path}?cron=${encodeURIComponent("* * * * * *")}`, lines([request(1), request(2)]));
  await api.until("/predictors/2/history", (history) => history.total >= 2);

  const timers = () => site.client.zcard("{calc}:calc-schedules:repeat");
  expect((await api.post(`${path}/pause`)).body).toMatchObject({ paused: true, next_run_at: null });
  expect(await timers()).toBe(0);
  const { total } = (await api.get("/predictors/2/history")).body;
  expect((await api.post(`${path}/resume`)).body.paused).toBe(false);
  await api.until("/predictors/2/history", (history) => history.total > total + 1);

  expect((await api.call("DELETE", path)).status).toBe(204);
  expect([(await api.get("/schedules")).body.schedules, await timers()]).toEqual([[], 0]);
  expect((await api.post(`${path}/pause`)).status).toBe(404);
});

test("a wrong schedule is refused with its cause", async () => {
  const api = await (await startSite()).serve(["--no-worker"]);
  const faults = [
    [{ cron: "nightly" }, "cron"],
    [{ cron: "0 2" }, "cron"],
    [{ cron: "H 2 * * *" }, "cron"],
    [{ cron: "0 2 31 2 *" }, "cron"],
    [{ timezone: "Mars/Olympus" }, "timezone"],
    [{ tz: "UTC" }, "tz"],
    [{ requests: [] }, "requests"],
    [{ requests: [request(1), "junk"] }, "Request 2"],
  ];
  for (const [fields, named] of faults) {
    const { status, body } = await api.put("/schedules/n", { cron: NEW_YEAR, requests: [request(1)], ...fields });
    expect([status, body.error]).toEqual([400, expect.stringContaining(named)]);
  }
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  for (const route of ["PUT /schedules/n", "POST /searches", "POST /results/lease", "POST /results/ack"]) {
    const { status, body } = await api.call(...route.split(" "), `{"cron":"${NEW_YEAR}","requests":${deep}}`);
    expect([route, status, body.error]).toEqual([route, 413, expect.stringContaining("nested")]);
  }
  expect((await api.get("/schedules")).body.schedules).toEqual([]);
});

test("a run that is due survives a change of the pattern, and happens once", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const save = (cron: string) => api.put("/schedules/n", { cron, requests: [request(1)] });
  await save("* * * * * *");
  await api.until("/schedules/n", ({ next_run_at }) => Date.parse(next_run_at) < Date.now());
  const [due] = await site.client.keys("{calc}:calc-schedules:repeat:schedule-n:*");
  expect((await save(NEW_YEAR)).body.next_run_at).toMatch(/-01-01T02:00/);
  const [standIn] = await site.client.keys("{calc}:calc-schedules:due-*");
  // The id keys the batch, so the two could not both make one.
  expect(`{calc}:calc-schedules:${JSON.parse(await site.client.hget(standIn, "data")).replaces}`).toBe(due);

  await site.worker();
  await api.until("/predictors/1/history", (history) => history.total === 1);
  expect((await api.get("/batches")).body.batches).toMatchObject([{ schedule: "n" }]);
});
