import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { datasetCsv, lines, range, request } from "../support/requests.ts";
import { startSite } from "../support/service.ts";

test("a wrong method or a misspelt option is named", async () => {
  const api = await (await startSite()).serve(["--no-worker"]);
  for (const [method, path, allowed] of [
    ["GET", "/calculate", "POST"],
    ["GET", "/jobs/?urgent=true", "POST"],
    ["POST", "/datasets/jobs", "GET, PUT, DELETE"],
  ]) {
    const { status, headers, body } = await api.call(method, path);
    expect([status, headers.get("allow"), body.error]).toEqual([405, allowed, expect.stringContaining(allowed)]);
  }
  expect((await api.get("/forecast")).status).toBe(404);
  const misspelt = await api.post("/jobs?delivr=batch", request(1));
  expect([misspelt.status, misspelt.body.error]).toEqual([400, expect.stringContaining("delivr")]);
});

test("a body may be gzipped without saying so, or be the file of a form", async () => {
  const api = await (await startSite()).serve();
  const upload = async (method: string, path: string, ...files: string[]) => {
    const body = new FormData();
    for (const file of files) body.append("file", new Blob([file]), "upload.txt");
    return (await fetch(api.url + path, { method, body })).json();
  };
  const [text, expected] = [JSON.stringify(request(1)), calculate(request(1))];
  expect((await api.post("/calculate", gzipSync(text))).body).toEqual(expected);
  expect(await upload("POST", "/calculate", text)).toEqual(expected);
  expect((await api.post("/calculate", text, { "content-type": "multipart/form-data" })).body).toEqual(expected);
  expect(await upload("PUT", "/datasets/jobs", datasetCsv(150))).toMatchObject({ series_count: 3 });
  expect(await upload("POST", "/jobs", text, text)).toMatchObject({ error_code: "unreadable" });
});

test.each([0, 200])("a submission that was cut short after %i jobs can be cancelled for good", async (added) => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const submit = () =>
    api.post("/jobs", lines(range(300).map((id) => ({ predictor_id: id }))), { "idempotency-key": "k" });
  const { batch_id, jobs } = (await submit()).body;
  // What a submitter leaves that dies between two pages.
  for (const { job_id } of jobs.slice(added)) await site.jobs.remove(job_id);
  await site.client.hset(`{calc}:batch:${batch_id}`, "enqueued", added);
  expect((await api.get(`/batches/${batch_id}`)).body.state).toBe("submitting");

  const { body } = await api.post(`/batches/${batch_id}/cancel`);
  expect(body).toMatchObject({ state: "cancelled", total: added, cancelled: added, pending: 0, progress: 1 });
  expect((await submit()).status).toBe(409);
  expect(await site.jobs.count()).toBe(0);
});
