import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { dateCell, MONTHS, workbook } from "../datasets/samples.ts";
import { datasetCsv, namesOnly, request } from "../support/requests.ts";
import { eventually, launch, startSite } from "../support/service.ts";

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

test("workbooks, archives and forms are uploaded, merged and described, and an ambiguous file gets a question", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const rows = (month: string, value: number) => `code,title,date,value\n62,Health care,${month},${value}\n`;
  const putForm = async (path: string, files: Record<string, string>, fields = {}) => {
    const body = new FormData();
    for (const [name, text] of Object.entries(files)) body.append("files", new Blob([text]), name);
    for (const [name, text] of Object.entries(fields)) body.append(name, text);
    return (await fetch(api.url + path, { method: "PUT", body })).json();
  };

  const book = workbook({ Jobs: [["Month", "a"], ...MONTHS.map((m) => [dateCell(m), m.a])], Notes: [["Size", 5]] });
  expect((await api.put("/datasets/book", book)).body).toMatchObject({ series_count: 1, layout: "wide" });
  expect((await api.get("/datasets/book")).body.notes).toEqual([expect.stringContaining('sheet "Notes"')]);
  const zip = zipSync({ "1.csv": Buffer.from(rows("2019-01", 1)), "2.csv": Buffer.from(rows("2019-02", 2)) });
  expect((await api.put("/datasets/jobs", zip)).body.series).toEqual([
    {
      name: "62",
      title: "Health care",
      labels: { code: "62", title: "Health care" },
      first_month: 24228,
      last_month: 24229,
      missing: 0,
    },
  ]);

  const merged = await putForm(
    "/datasets/jobs",
    { "2.csv": rows("2019-02", 7), "3.csv": rows("2019-03", 3) },
    { merge: "on", decimal: "" },
  );
  expect(merged.notes.join()).toMatch(/Replaced 1 value.*Feb 2019 from 2 to 7/);
  const later = ["04", "05", "06", "07", "08", "09"].map((month) => rows(`2019-${month}`, 5));
  const [first, ...others] = later;
  await Promise.all([
    site.cli(["dataset", "upload", "jobs", "-", "--merge"], first),
    ...others.map((text) => api.put("/datasets/jobs?merge", text)),
  ]);
  expect((await api.get("/datasets/jobs")).body).toMatchObject({
    version: 8,
    series: [{ title: "Health care", first_month: 24228, last_month: 24236, missing: 0 }],
  });
  const { versions } = (await api.get("/datasets/jobs/versions")).body;
  expect(versions.slice(-2)).toMatchObject([
    { version: 2, layout: "long", notes: merged.notes },
    { version: 1, notes: [] },
  ]);

  const unclear = { "a.csv": "date;a\n2020-01;1.234\n" };
  expect((await api.put("/datasets/unclear", unclear["a.csv"])).status).toBe(400);
  expect(await putForm("/datasets/unclear", unclear)).toMatchObject({
    error_code: "invalid_request",
    question: {
      text: expect.stringContaining("1.234"),
      option: "decimal",
      choices: [
        { value: "point", label: "1.234" },
        { value: "comma", label: "1234" },
      ],
    },
  });
  expect(await putForm("/datasets/unclear", unclear, { decimal: "comma" })).toMatchObject({ version: 1 });
  expect((await putForm("/datasets/unclear", unclear, { decimals: "comma" })).error).toContain("decimals");

  await api.call("DELETE", "/datasets/jobs");
  expect(await site.client.exists("{calc}:dataset-reports:jobs")).toBe(0);
});

test("dataset read prints what several files hold, without Redis", async () => {
  const folder = mkdtempSync(join(tmpdir(), "dataset-read-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "2019.csv"), 'Industry,Oct 2019,Nov 2019,Dec 2019,Average\n"=Mining, other",1,,-3,2\n');
  writeFileSync(join(folder, "2020.csv"), 'Industry,Jan 2020\n"=Mining, other",4.5\n');
  const running = launch(["dataset", "read", "2019.csv", "2020.csv"], {}, folder);
  expect(await running.closed).toBe(0);
  expect(running.stdout.replaceAll(`"'=Mining, other"`, "x")).toBe(
    "series,month,value\nx,2019-10,1\nx,2019-11,\nx,2019-12,-3\nx,2020-01,4.5\n",
  );
  expect(running.stderr).toMatch(/Left out 1 number.*"Average"/);
});
