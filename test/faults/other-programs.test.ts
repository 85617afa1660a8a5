import { Worker } from "bullmq";
import { expect, onTestFinished, test } from "vitest";
import { loadSettings } from "../../src/service/settings.ts";
import { eventually } from "../support/service.ts";
import { faulty, light, range, startRig } from "./support/rig.ts";

function foreignWorker(rig, options = {}) {
  const worker = new Worker("calc-jobs", null, { connection: rig.client, prefix: "{calc}", ...options });
  onTestFinished(() => worker.close(true));
  return worker;
}

test("a bare producer's passing fault is retried with exponential backoff, into one history entry", async () => {
  const rig = await startRig();
  await rig.produce(faulty(light(1), "throw", { times: 3 }));
  await rig.produce({ ...light(2), model_name: "Prophet" }, { attempts: 5 });
  const delays = [];
  const monitor = await rig.client.monitor();
  onTestFinished(() => monitor.disconnect());
  monitor.on("monitor", (_time, [command, , field, value]) => {
    if (command === "HSET" && field === "delay" && Number(value) > 0) delays.push(Number(value));
  });
  await rig.worker({ JOB_ATTEMPTS: "4", RETRY_DELAY_SECONDS: "0.05" });

  await rig.expectOneResultEach([1, 2], { failures: { 2: "unknown_model" } });
  expect(delays).toEqual([50, 100, 200]);
  expect(await rig.history(1)).toMatchObject([{ attempts: 4 }]);
  expect(await rig.history(2)).toMatchObject([{ attempts: 1 }]);
});

test("the backoff has a ceiling, however many attempts the producer asks for", async () => {
  const rig = await startRig();
  const { id } = await rig.produce(faulty(light(1), "throw"), { attempts: 50 });
  await rig.client.hset(`{calc}:calc-jobs:${id}`, "atm", 40);
  await rig.worker();

  await eventually(async () => expect(await rig.jobs.getDelayed()).toMatchObject([{ delay: 300_000 }]));
});

test("a job that another program's worker fails gets its failure result, once", async () => {
  const rig = await startRig();
  const batch = await rig.submit([light(1), light(2)]);
  const job = await foreignWorker(rig).getNextJob("token");
  await job.moveToFailed(new Error("not my job"), "token", false);
  await Promise.all([rig.worker(), rig.worker()]);

  await rig.ended(1);
  await rig.expectOneResultEach([1, 2], { batch, failures: { 1: "internal" } });
  expect((await rig.history(1))[0].error).toContain("not my job");
});

test("so does one that its stalled check fails, even if the producer keeps no failed jobs", async () => {
  const rig = await startRig();
  await rig.produce(light(1));
  await rig.produce(light(2), { removeOnFail: true });
  const foreign = foreignWorker(rig, { lockDuration: 50, stalledInterval: 50, maxStalledCount: 0 });
  for (const token of ["a", "b"]) await foreign.getNextJob(token);
  await foreign.startStalledCheckTimer();
  await eventually(async () => expect(await rig.jobs.getWaitingCount()).toBe(2));
  await foreign.close(true);
  await rig.worker();

  await rig.ended(1);
  await rig.expectOneResultEach([1, 2], { failures: { 1: "stalled", 2: "stalled" } });
});

test("a job with damaged data or none gets a failure result, and holds up no other", async () => {
  const rig = await startRig();
  const damaged = await rig.produce(light(1));
  await rig.client.hset(`{calc}:calc-jobs:${damaged.id}`, "data", "{not JSON");
  const vanished = await rig.produce(light(2));
  await rig.client.del(`{calc}:calc-jobs:${vanished.id}`);
  await rig.jobs.add("request", null);
  await rig.produce(light(3));
  await rig.worker();

  await rig.idle();
  const codes = (await rig.waitingResults()).map((result) => result.error_code ?? "success");
  expect(codes.sort()).toEqual(["invalid_request", "invalid_request", "success", "unreadable"]);
});

test("a producer may use a removed job's id again, and each job has its own result", async () => {
  const rig = await startRig();
  await rig.worker();
  for (const id of [1, 2]) {
    await rig.produce(light(id), { jobId: "nightly", removeOnComplete: true });
    await rig.idle();
  }
  await rig.expectOneResultEach([1, 2]);
});

test("BullMQ ignores an add whose id is still in use, so that has no result", async () => {
  const rig = await startRig();
  await rig.worker();
  for (const id of [1, 2]) {
    await rig.produce(light(id), { jobId: "nightly" });
    await rig.idle();
  }
  await rig.expectOneResultEach([1]);
});

test("ids that break BullMQ are harmless from callers, and finished jobs leave little behind", async () => {
  const rig = await startRig({ env: { KEEP_COMPLETED_JOBS: "2", KEEP_FAILED_JOBS: "1" } });
  const api = await rig.serve();
  for (const [at, id] of ["123", "a:b", "meta", "active"].entries()) {
    expect((await api.post("/jobs", light(at + 1), { "idempotency-key": id })).status).toBe(202);
    expect((await api.get(`/jobs/${id}`)).status).toBe(404);
  }
  for (const id of [5, 6]) await rig.produce({ ...light(id), model_name: "Prophet" });

  await rig.expectOneResultEach(range(6), { failures: { 5: "unknown_model", 6: "unknown_model" } });
  expect(await rig.jobs.getJobCounts("completed", "failed")).toEqual({ completed: 2, failed: 1 });
  const events = (await rig.client.xrange("{calc}:calc-jobs:events", "-", "+")).map(([, fields]) => fields);
  const completions = events.filter((fields) => fields.includes("returnvalue"));
  expect(completions).toHaveLength(4);
  for (const fields of completions) expect(fields.join().length).toBeLessThan(200);
});

test("a prefix without a hash tag is refused for Redis Cluster", () => {
  const REDIS_URL = "redis+cluster://127.0.0.1:7000";
  expect(loadSettings({ REDIS_URL }).QUEUE_PREFIX).toBe("{calc}");
  expect(() => loadSettings({ REDIS_URL, QUEUE_PREFIX: "calc" })).toThrow("hash tag");
});
