import { expect, test } from "vitest";
import { lines, range, request } from "../support/requests.ts";
import { eventually, launch, sample, startSite } from "../support/service.ts";
import { A_MOMENT, answersTo, countKeys, runBatch, whenGone, whenStored } from "../support/storage.ts";

const DAY_MS = 86_400_000;
const failing = (id: number) => request(id, { model_name: "?" });
const daysLeft = async (site, key: string) => Math.round((await site.client.pttl(`{calc}:${key}`)) / DAY_MS);

test("a changed retention applies to what is stored, in both directions", async () => {
  const site = await startSite();
  const api = await site.serve(["--no-worker"]);
  let worker = await site.worker();
  const restart = async (settings) => {
    await worker.kill();
    worker = await site.worker(settings);
  };
  const body = lines([request(1), request(1), request(1), failing(2)]);
  const { batch_id, jobs } = (await api.post("/jobs", body, { "idempotency-key": "night" })).body;
  await api.finishedBatch(batch_id);
  await whenStored(site);
  const ids = jobs.map((job) => job.job_id);
  const keys = [`run:${ids[0]}`, `packed-run:${ids[0]}`, "history:1", `batch:${batch_id}`, `retry:${ids[3]}`];
  const expectDays = (days: number[]) =>
    eventually(async () => expect(await Promise.all(keys.map((key) => daysLeft(site, key)))).toEqual(days));
  await expectDays([35, 35, 35, 7, 7]);

  await restart({ HISTORY_DAYS: "90", JOB_RETENTION_DAYS: "10" });
  await expectDays([90, 90, 90, 10, 10]);

  await restart({ HISTORY_MAX_RUNS: "1", JOB_RETENTION_DAYS: A_MOMENT });
  await eventually(async () => expect(await countKeys(site, "packed-run")).toBe(1));
  expect((await api.get("/predictors/1/history")).body).toMatchObject({ total: 1, runs: [{ status: "completed" }] });

  await restart({ HISTORY_DAYS: A_MOMENT, JOB_RETENTION_DAYS: A_MOMENT });
  for (const kind of ["run", "packed-run", "history", "batch", "retry", "idempotency"]) await whenGone(site, kind);
  expect(await site.waitingResults()).toHaveLength(4);
});

test("purge removes what is old enough and nothing else, in a full Redis too", async () => {
  const site = await startSite();
  const api = await site.serve();
  const purge = async (...flags: string[]) => JSON.parse((await site.cli(["purge", "--json", ...flags])).stdout);
  const old = await runBatch(api, [...range(20).map((id) => request(id)), failing(20)], "");
  await whenStored(site);

  // This batch has one run as old as those, and one job that has not ended.
  await site.jobs.pause();
  const running = (await api.post("/jobs?deliver=batch", lines([request(30), request(31)]))).body;
  await (await site.jobs.getJob(running.jobs[1].job_id)).changePriority({ priority: 100 });
  await site.jobs.setGlobalRateLimit(1, 3_600_000);
  await site.jobs.resume();
  await api.until(`/batches/${running.batch_id}`, ({ completed }) => completed === 1);

  const paths = [`/jobs/${old.jobs[0]}`, "/predictors/0/history", `/batches/${old.batch}/results`];
  const before = await answersTo(api, paths);
  expect(await purge("--older-than", "1h")).toMatchObject({ runs: 0, batches: 0, bytes: 0 });
  const planned = await purge("--older-than", "0", "--dry-run");
  expect(planned).toMatchObject({ dry_run: true, runs: 21, batches: 1, kept_in_use: 1 });
  expect(planned.bytes).toBeGreaterThan(21_000);
  expect(await answersTo(api, paths)).toEqual(before);

  await site.client.config("SET", "maxmemory", "1");
  const { stdout } = await site.cli(["purge", "--older-than", "0s"]);
  await site.client.config("SET", "maxmemory", "0");
  expect(stdout).toMatch(/^Removed 21 runs and 1 batch \(.+\) from Redis.*\nKept 1 run/);
  expect((await answersTo(api, paths)).map(({ status }) => status)).toEqual([404, 200, 404]);
  expect((await api.get("/predictors/0/history")).body.total).toBe(0);
  expect(await site.jobs.getFailedCount()).toBe(0);
  expect(await site.waitingResults()).toHaveLength(21);

  expect((await api.post(`/batches/${running.batch_id}/cancel`)).body).toMatchObject({ completed: 1, cancelled: 1 });
});

test.each([[[]], [["--older-than", "-1"]], [["--older-than", "3 months"]], [["--older-than", ""]]])(
  "purge %j is refused",
  async (flags) => {
    const purge = launch(["purge", ...flags]);
    expect(await purge.closed).toBe(1);
    expect(purge.stderr).toContain("--older-than");
  },
);

test("the metrics and the log say how many nights are left, before the first refusal", async () => {
  const site = await startSite({ env: { KEEP_COMPLETED_JOBS: "0" }, redisArgs: ["--maxmemory", "16mb"] });
  const api = await site.serve();
  const metric = async (name: string) => sample((await api.get("/metrics")).text, name);
  expect(await metric("calc_redis_nights_left")).toBe(Infinity);

  await runBatch(
    api,
    range(250).map((id) => request(id)),
  );
  await whenStored(site);
  expect((await metric("calc_redis_nightly_bytes")) / 250).toSatisfy((bytes) => bytes > 1200 && bytes < 2500);
  expect(await metric("calc_redis_nights_left")).toSatisfy((nights) => nights > 0 && nights <= 14);
  expect(await metric("calc_accepting")).toBe(1);
  await eventually(() =>
    expect(api.logs()).toContainEqual(
      expect.objectContaining({ level: 40, msg: expect.stringMatching(/room for \d+ more night.*purge/) }),
    ),
  );

  await site.client.config("SET", "maxmemory", "1gb");
  expect(await metric("calc_redis_nights_left")).toBe(Infinity);
  await site.client.config("SET", "maxmemory", "1mb");
  expect([await metric("calc_redis_nights_left"), await metric("calc_accepting")]).toEqual([0, 0]);
});
