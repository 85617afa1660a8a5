import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SHORT_LOCK, startRig } from "../faults/support/rig.ts";
import { query, startPostgres } from "../support/postgres.ts";
import { eventually, launch, startSite } from "../support/service.ts";

const NAME = `<b>"Ours"/2026`;
const PATH = `/projections/${encodeURIComponent(NAME)}`;

/** A total and its parts, for ten years and `more` months. */
function table({ parts = 3, more = 0 } = {}) {
  const names = Array.from({ length: parts }, (_, part) => `part ${part}`);
  const rows = Array.from({ length: 120 + more }, (_, t) => {
    const values = names.map((_, part) =>
      Math.round(1000 * (part + 1) + 3 * t + 40 * Math.sin(t / 1.91) + ((t * t * (part + 3)) % 23)),
    );
    const month = `${2010 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`;
    return [month, values.reduce((a, b) => a + b), ...values].join(",");
  });
  return {
    csv: `month,all,${names.join(",")}\n${rows.join("\n")}\n`,
    hierarchy: `series,parent\n${names.map((name) => `${name},all\n`).join("")}`,
  };
}

const finished = async (api, path = PATH) =>
  (await api.until(path, ({ latest_run }) => latest_run && latest_run.state !== "running")).latest_run;
const download = async (api, more = "") => (await api.get(`${PATH}/download${more}`)).body;
const seriesOf = (projection, name) => projection.series.find((one) => one.name === name);

/** What `project` gives without Redis. */
async function projectOffline(files) {
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-projection-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const flags = ["hierarchy", "adjustments"].flatMap((name) => (files[name] ? [`--${name}`, name] : []));
  const command = launch(["project", "csv", ...flags, "--out", "out.json"], {}, folder);
  expect(await command.closed, command.stderr).toBe(0);
  return JSON.parse(readFileSync(join(folder, "out.json"), "utf8"));
}

test("a run has the command's numbers, and edits update it without a worker or losing each other", async () => {
  const site = await startSite();
  const [api, worker] = await Promise.all([site.serve(["--no-worker"]), site.worker()]);
  const { csv, hierarchy } = table();
  await api.put("/datasets/jobs", csv);

  const refused = await api.post(`${PATH}/runs`, {
    dataset: "jobs",
    adjustments: "series,type,value\nprat 1,growth,2\n",
  });
  expect([refused.status, refused.body.error]).toEqual([400, expect.stringContaining('"part 1"')]);
  expect((await api.get("/projections")).body).toEqual({ projections: [] });

  const started = await api.post(`${PATH}/runs`, { dataset: "jobs", hierarchy });
  expect([started.status, started.body.total]).toEqual([202, 4]);
  expect(await finished(api)).toMatchObject({ state: "finished", progress: 1, summary: { base_month: "2019-12" } });
  const plain = await download(api);
  expect(plain).toEqual(await projectOffline({ csv, hierarchy }));
  await worker.kill();

  const change = { series: "PART 0", type: "change", month: "2021-01", value: 500, note: "=A plant" };
  const outlier = { series: "part 1", type: "outlier", month: "2019-11" };
  const other = await site.serve(["--no-worker"]);
  const added = await Promise.all([
    api.post(`${PATH}/adjustments`, { adjustments: [change] }),
    other.post(`${PATH}/adjustments`, { adjustments: [outlier] }),
  ]);
  expect(added.map(({ body }) => body.adjustments_version).sort()).toEqual([2, 3]);
  const list = (await api.get(`${PATH}/adjustments`)).body;
  const rows = list.adjustments.map(({ series, type, month, value, note }) =>
    [series, type, month, value, note].join(),
  );
  const adjustments = `series,type,month,value,note\n${rows.join("\n")}\n`;
  expect(await download(api)).toEqual(await projectOffline({ csv, hierarchy, adjustments }));

  const target = (series, value) => ({ series, type: "target", month: "2029-12", value });
  const refusals = [
    await api.post(`${PATH}/adjustments`, { adjustments: [change] }),
    await api.put(`${PATH}/adjustments`, { adjustments: [] }),
    await api.put(`${PATH}/adjustments`, { adjustments: [], adjustments_version: 2 }),
    await api.post(`${PATH}/runs`, { adjustments: [] }),
    await api.post(`${PATH}/adjustments`, { adjustments: [target("all", 100), target("part 0", 900)] }),
    await api.post(`${PATH}/adjustments`, { adjustments: [{ ...change, month: "2015-01" }] }),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([409, 409, 409, 409, 400, 400]);
  expect((await api.get(`${PATH}/adjustments`)).body).toEqual(list);

  const removal = `${PATH}/adjustments/${list.adjustments[0].id}`;
  expect([(await api.call("DELETE", removal)).status, (await api.call("DELETE", removal)).status]).toEqual([200, 404]);
  await api.put(`${PATH}/adjustments`, { adjustments: [], adjustments_version: 4 });
  expect(await download(api)).toEqual(plain);

  const workbook = await api.get(`${PATH}/download?format=xlsx`);
  expect(workbook.headers.get("content-disposition")).toBe('attachment; filename="_b_Ours_2026-2019-12.xlsx"');
  expect(workbook.text.slice(0, 2)).toBe("PK");

  // With no worker the run waits, so an edit and a cancellation both find it running.
  const waiting = (await api.post(`${PATH}/runs`, { model: "Average", adjustments: [outlier] })).body;
  expect((await api.post(`${PATH}/runs`)).status).toBe(409);
  expect((await api.post(`${PATH}/adjustments`, { adjustments: [change] })).status).toBe(409);
  expect((await api.post(`${PATH}/cancel`)).body).toMatchObject({
    model: null,
    adjustments: 0,
    latest_run: { run_id: waiting.run_id, state: "cancelled" },
    current_run: { run_id: started.body.run_id },
  });
  await api.post(`${PATH}/runs`);
  await api.post(`${PATH}/adjustments`, { adjustments: [change] });
  await site.worker();
  expect(await finished(api)).toMatchObject({ state: "finished", adjustments_version: 8 });
  expect(seriesOf(await download(api), "all").ten_year_jobs - seriesOf(plain, "all").ten_year_jobs).toBe(500);
});

test("a schedule projects the newest data with the stored adjustments, and runs are archived before they expire", async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  const database = await postgres.createDatabase();
  const site = await startSite({ env: { DATABASE_URL: database } });
  const api = await site.serve();
  const { csv, hierarchy } = table();
  const folder = mkdtempSync(join(tmpdir(), "calc-engine-projection-"));
  writeFileSync(join(folder, "hierarchy.csv"), hierarchy);
  await api.put("/datasets/jobs", csv);
  const flags = ["--dataset", "jobs", "--hierarchy", join(folder, "hierarchy.csv"), "--out", join(folder, "out.json")];
  const start = await site.cli(["projection", "start", NAME, ...flags]);
  expect(start.stdout, start.stderr).toContain("Projected 4 series");
  const first = await finished(api);
  const adjustments = "series,type,month,value,note\npart 0,change,2020-02,70,soon past\npart 2,target,2029-12,9000,\n";
  expect((await site.cli(["projection", "adjust", NAME, "-"], adjustments)).code).toBe(0);
  const tenYears = (runId) =>
    query(
      database,
      "SELECT ten_year_jobs::float8 AS jobs FROM calc.projection_series WHERE run_id = $1 AND series = 'part 2'",
      [runId],
    );
  await eventually(async () => expect(await tenYears(first.run_id)).toEqual([{ jobs: 9000 }]));

  await postgres.kill();
  await api.put("/datasets/jobs", table({ more: 6 }).csv);
  await api.put("/schedules/nightly", { cron: "* * * * * *", projection: NAME });
  const { last_run } = await api.until("/schedules/nightly", (schedule) => schedule.last_run?.run_id);
  await api.post("/schedules/nightly/pause");
  const nightly = await api.until(`${PATH}/runs/${last_run.run_id}`, ({ state }) => state === "finished");
  expect(nightly).toMatchObject({ schedule: "nightly", dataset: { version: 2 }, summary: { base_month: "2020-06" } });
  expect((await api.call("DELETE", PATH)).status).toBe(409);
  await api.call("DELETE", "/schedules/nightly");
  await finished(api);
  const { runs } = (await api.get(`${PATH}/runs`)).body;
  const second = await download(api, `?run=${runs.at(-2).run_id}`);
  expect(second.adjustments.map(({ type }) => type)).toEqual(["target"]);
  const changes = second.revisions.series.map(({ change }) => Math.abs(change));
  expect(changes.length).toBeGreaterThan(0);
  expect(changes).toEqual(changes.toSorted((a, b) => b - a));

  await api.post(`${PATH}/runs`);
  const last = await finished(api);
  const purge = JSON.parse((await site.cli(["purge", "--older-than", "0s", "--json"])).stdout);
  expect(purge).toMatchObject({ projection_runs: 0, kept_unarchived: runs.length });

  await postgres.restart();
  await site.worker({ PROJECTION_DAYS: "0.00001" });
  await api.until(`${PATH}/runs`, (body) => body.runs.length === 1);
  await eventually(async () => expect(await tenYears(last.run_id)).toHaveLength(1));
  expect(await query(database, "SELECT projection FROM calc.projection_runs")).toEqual(
    Array(runs.length + 1).fill({ projection: NAME }),
  );
  const months = await query(
    database,
    "SELECT month::text, forecast::float8 FROM calc.projection_months WHERE run_id = $1 AND series = 'all' ORDER BY horizon",
    [last.run_id],
  );
  expect([months[0].month, months.map(({ forecast }) => forecast)]).toEqual([
    "2020-07-01",
    seriesOf(await download(api), "all").forecast,
  ]);
  expect((await api.call("DELETE", PATH)).status).toBe(204);
  expect(
    await site.client
      .keys("{calc}:*projection*[^s]")
      .then((keys) => keys.filter((key) => !key.includes("calc-projections"))),
  ).toEqual([]);
});

test("a run survives a worker that is killed at each of its steps", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const api = await rig.serve(["--no-worker"]);
  const { csv, hierarchy } = table({ parts: 120 });
  await api.put("/datasets/jobs", csv);
  await api.post(`${PATH}/runs`, { dataset: "jobs", hierarchy });
  for (const step of ["after calc-add-projection-part", "before calc-save-projection"]) await rig.crashWorker(step);
  await rig.worker();
  expect(await finished(api)).toMatchObject({ state: "finished", done: 121, total: 121 });
  expect(await download(api)).toEqual(await projectOffline({ csv, hierarchy }));
});

test("a plug-in that hangs on one series costs only that series its model", async () => {
  const MODELS_DIR = mkdtempSync(join(tmpdir(), "calc-engine-models-"));
  writeFileSync(
    join(MODELS_DIR, "picky.mjs"),
    `export default { name: "Picky", usesPredictors: false, cost: "light", monthsNeeded: () => 12,
      fit({ outcome }) {
        while (outcome[0] === 2000);
        return { predict: (horizon) => Array(horizon).fill(outcome.at(-1)), summary: () => ({ form: "flat" }) };
      } };`,
  );
  const site = await startSite({ env: { MODELS_DIR, JOB_TIMEOUT_SECONDS: "3" } });
  const api = await site.serve();
  const { csv, hierarchy } = table();
  await api.put("/datasets/jobs", csv);
  await api.post(`${PATH}/runs`, { dataset: "jobs", hierarchy, model: "picky" });
  expect(await finished(api)).toMatchObject({ state: "finished" });
  const projection = await download(api);
  expect(projection.series.filter(({ model }) => model !== "Picky").map(({ name }) => name)).toEqual(["part 1"]);
  expect(seriesOf(projection, "part 1").flags.map(({ code }) => code)).toContain("fallback_model");
});
