import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { LIMITS } from "../../src/input/limits.ts";
import { base64, lines, range, request } from "../support/requests.ts";
import { eventually, startSite } from "../support/service.ts";

test("a submitted request ends in the library's result, on the queue, at its address and in the history", async () => {
  const site = await startSite();
  const api = await site.serve();
  const { status, body } = await api.post("/jobs", base64(request(0)));
  expect(status).toBe(202);
  expect(body).toEqual({ batch_id: expect.any(String), jobs: [{ job_id: expect.any(String), predictor_id: 0 }] });

  const { job_id } = body.jobs[0];
  const expected = calculate(request(0));
  expect(await api.finishedJob(job_id)).toEqual({ job_id, state: "completed", result: expected });
  expect((await site.results.getJob(`result-${job_id}`)).data).toEqual(expected);
  const { runs } = (await api.get("/predictors/0/history")).body;
  expect(runs).toMatchObject([
    { job_id, model_name: "VAR", outcome: "722", base_date: 24149, status: "completed", attempts: 1, result: expected },
  ]);
  expect(Object.keys(runs[0].timings_ms)).toEqual(["decode", "align", "backtest", "forecast", "encode"]);
  expect(await api.logged("job completed")).toMatchObject({ job_id, predictor_id: 0 });
  expect(api.stdout).not.toContain(String(request(0).employment.slice(0, 3)));
});

test("any BullMQ client can submit, in any of the three forms, and a bad job fails at once", async () => {
  const site = await startSite();
  await site.worker();
  const good = [base64(request(1)), JSON.stringify(request(2)), request(3), request(4, { model_name: "ETS" })];
  await site.jobs.addBulk(good.map((payload) => ({ name: "x", data: { payload } })));
  const bad = await site.jobs.addBulk(
    [
      { payload: request(5, { model_name: "Prophet" }) },
      { payload: "junk" },
      {},
      null,
      { payload: [request(6), request(7)] },
    ].map((data) => ({ name: "x", data, opts: { attempts: 5 } })),
  );
  await eventually(async () =>
    expect(await site.jobs.getJobCounts("completed", "failed")).toEqual({ completed: 4, failed: 5 }),
  );

  const results = await site.waitingResults();
  expect(results).toHaveLength(9);
  for (const payload of good) expect(results).toContainEqual(calculate(payload));
  const failed = await Promise.all(bad.map(({ id }) => site.jobs.getJob(id)));
  expect(failed.map((job) => [job.attemptsMade, job.failedReason.split(":")[0]])).toEqual(
    ["unknown_model", "unreadable", "invalid_request", "invalid_request", "invalid_request"].map((code) => [1, code]),
  );
});

test("a producer that uses a job id again gets a second result and a second history entry", async () => {
  const site = await startSite();
  const api = await site.serve();
  for (const [night, model_name] of ["VAR", "Average"].entries()) {
    await site.jobs.add("x", { payload: request(1, { model_name }) }, { jobId: "nightly", removeOnComplete: true });
    await eventually(async () => {
      expect(await site.results.getWaitingCount()).toBe(night + 1);
      expect(await site.jobs.getJob("nightly")).toBeUndefined();
    });
  }
  const { runs } = (await api.get("/predictors/1/history")).body;
  expect(runs.map((run) => [run.job_id, run.model_name])).toEqual([
    ["nightly", "Average"],
    ["nightly", "VAR"],
  ]);
});

test("the body is read under any content type and encoding", async () => {
  const api = await (await startSite()).serve();
  const text = JSON.stringify(request(1, { outcome: "Cafés" }));
  const forms = [
    [text, { "content-type": "application/json" }],
    [base64(JSON.parse(text)), { "content-type": "application/json" }],
    [text, { "content-type": "application/x-www-form-urlencoded" }],
    [text, { "content-type": "nonsense" }],
    [Buffer.from(text, "latin1"), {}],
    [Buffer.from(`\ufeff${text}`, "utf16le"), { "content-type": "text/plain" }],
    [gzipSync(text), { "content-encoding": "gzip" }],
  ];
  for (const [body, headers] of forms)
    expect((await api.post("/calculate", body, headers)).body).toEqual(calculate(text));
  expect((await api.post("/calculate", text, { "content-encoding": "gzip" })).body.error_code).toBe("unreadable");
});

test("/calculate answers with the result or the failure, and leaves none behind", async () => {
  const site = await startSite();
  const api = await site.serve();
  expect(await api.post("/calculate", request(1))).toMatchObject({ status: 200, body: calculate(request(1)) });
  expect(await api.post("/calculate", request(2, { base_date: null }))).toMatchObject({
    status: 422,
    body: { error_code: "invalid_request", predictor_id: 2 },
  });
  expect((await api.post("/calculate", [request(3), request(4)])).body).toEqual([
    calculate(request(3)),
    calculate(request(4)),
  ]);
  expect(await api.post("/calculate", "")).toMatchObject({ status: 400, body: { error_code: "unreadable" } });
  await eventually(async () => expect(await site.client.keys("{calc}:calc-results:result-*")).toEqual([]));
  expect((await api.get("/predictors/1/history")).body.runs).toHaveLength(1);
});

test("a caller of /calculate who cannot wait finds the result on the queue", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"], { CALCULATE_WAIT_SECONDS: "0.2" });
  const { status, body } = await api.post("/calculate", request(1));
  expect([status, body.error_code]).toEqual([504, "pending"]);
  expect((await api.get(`/jobs/${body.job_id}`)).body).toMatchObject({ state: "waiting", result: null });
  await site.worker();
  await eventually(async () => expect(await site.waitingResults()).toEqual([calculate(request(1))]));
});

test("the legacy format, as a setting, holds for results, failures and the queue", async () => {
  const site = await startSite({ env: { OUTPUT_FORMAT: "legacy" } });
  const api = await site.serve();
  const legacy = calculate(request(1), { outputFormat: "legacy" });
  expect((await api.post("/calculate", request(1))).body).toEqual(legacy);
  expect((await api.post("/calculate", "junk")).body).toEqual({ error: [expect.any(String)] });
  expect((await api.post("/calculate", request(1, { output_format: "standard" }))).body).toEqual(calculate(request(1)));
  const { batch_id } = (await api.post("/jobs", request(1))).body;
  await api.finishedBatch(batch_id);
  expect(await site.waitingResults()).toEqual([legacy]);
  expect((await api.get(`/batches/${batch_id}/results?format=scores`)).text).toContain("VAR(6)");
});

test("an Idempotency-Key makes one batch of twins and repeats, and refuses other requests", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  const body = lines(range(450).map((id) => request(id)));
  const send = (text = body) => api.post("/jobs", text, { "idempotency-key": "meta: night 1" });
  const answers = [...(await Promise.all([send(), send(), send()])), await send()];
  for (const answer of answers) expect([answer.status, answer.body]).toEqual([202, answers[0].body]);
  expect(await site.jobs.count()).toBe(450);
  expect(await send(lines([request(1)]))).toMatchObject({ status: 409, body: { error_code: "conflict" } });
});

test("an oversized request fails alone, and an oversized batch is refused whole", async () => {
  const site = await startSite();
  const api = await site.serve();
  const refused = await api.post("/jobs", "{}\n".repeat(LIMITS.batchRequests + 1));
  expect(refused).toMatchObject({ status: 413, body: { error_code: "too_large" } });
  expect(await site.client.keys("{calc}:batch:*")).toEqual([]);

  const huge = request(2, { note: "x".repeat(LIMITS.requestBytes) });
  const { body } = await api.post("/calculate", lines([request(1), huge, request(3)]));
  expect(body.map((result) => result.error_code)).toEqual([undefined, "too_large", undefined]);
});

test("history is newest first, paged, bounded, and compares like with like", async () => {
  const api = await (await startSite({ env: { HISTORY_MAX_RUNS: "4" } })).serve();
  const sent = [
    { base_date: 24145 },
    { base_date: 24146 },
    { model_name: "Average" },
    { model_name: "?" },
    { base_date: 24149 },
  ];
  for (const fields of sent) await api.post("/calculate", request(7, fields));

  const first = (await api.get("/predictors/7/history?limit=3")).body;
  const second = (await api.get(`/predictors/7/history?limit=3&cursor=${first.next_cursor}`)).body;
  expect([first.total, second.next_cursor]).toEqual([4, null]);
  expect([...first.runs, ...second.runs].map((run) => [run.model_name, run.status])).toEqual([
    ["VAR", "completed"],
    ["?", "failed"],
    ["Average", "completed"],
    ["VAR", "completed"],
  ]);
  expect(first.runs[1].error).toContain("Auto-ARIMA");
  expect(first.runs[2].change).toBeNull();

  const [now, before] = [first.runs[0], second.runs[0]];
  const sum = (values) => values.reduce((a, b) => a + b);
  const moved =
    sum(now.result.predicted_values_weighted.slice(0, 12)) - sum(before.result.predicted_values_weighted.slice(3, 15));
  expect(now.change).toMatchObject({
    previous_job_id: before.job_id,
    final_score: now.final_score - before.final_score,
    forecast: moved / 12,
  });
});

test("ids that name the queue's own keys, and wrong parameters, get clear answers", async () => {
  const api = await (await startSite()).serve();
  await api.finishedBatch((await api.post("/jobs", request(1))).body.batch_id);
  for (const id of ["meta", "completed", "events", "id", "a:b", "%00", "__proto__"]) {
    for (const kind of ["jobs", "batches", "datasets", "schedules"]) {
      const { status, body } = await api.get(`/${kind}/${id}`);
      expect([status, body.error_code]).toEqual(
        id === "%00" && /^[ds]/.test(kind) ? [400, "invalid_request"] : [404, "not_found"],
      );
    }
  }
  expect((await api.get("/predictors/x/history")).body.error).toContain("integer");
  expect((await api.get("/predictors/1/history?limit=0")).body.error).toContain("limit");
  expect((await api.get("/predictors/99/history")).body.runs).toEqual([]);
  expect((await api.get("/jobs/%zz")).body.error_code).toBe("invalid_request");
});
