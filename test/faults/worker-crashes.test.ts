import { Worker } from "bullmq";
import { expect, onTestFinished, test } from "vitest";
import { retryBatch } from "../../src/queue/batches/retry.ts";
import { getBatch } from "../../src/queue/batches/status.ts";
import { eventually } from "../support/service.ts";
import { faulty, light, range, SHORT_LOCK, startRig } from "./support/rig.ts";

test("2,000 jobs on three workers, one killed midway, give 2,000 results and history entries", async () => {
  const rig = await startRig({ env: { ...SHORT_LOCK, LOCK_SECONDS: "2" } });
  const workers = await Promise.all([rig.worker(), rig.worker(), rig.worker()]);
  const requests = range(2000).map((id) => (id === 1000 ? faulty(light(id), "killProcess", { times: 1 }) : light(id)));
  const batch = await rig.submit(requests);

  await rig.expectOneResultEach(range(2000), { batch });
  expect(workers.filter(({ child }) => child.signalCode === "SIGKILL")).toHaveLength(1);
  expect(rig.journal(1000).length).toBeGreaterThan(1);
});

test("a job survives SIGKILL at each stage, and just before its result is published", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const stages = ["decode", "align", "backtest", "forecast", "encode"];
  const batch = await rig.submit(stages.map((stage, at) => faulty(light(at + 1), "killProcess", { stage, times: 1 })));

  for (const _ of stages) await (await rig.worker()).closed;
  expect(new Set(range(5).map((id) => rig.journal(id)[0].pid)).size).toBe(5);
  await rig.crashWorker("before calc-end-job");
  await rig.worker();

  await rig.expectOneResultEach(range(5), { batch });
});

test("SIGKILL between publishing and completing gives no second result, though a consumer removed the first", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const consumed = [];
  const consumer = new Worker("calc-results", async (job) => void consumed.push(job.data), {
    connection: rig.client,
    prefix: "{calc}",
    removeOnComplete: { count: 0 },
  });
  onTestFinished(() => consumer.close(true));
  const dieAfterPublishing = async (count: number) => {
    await rig.crashWorker("after calc-end-job");
    await eventually(async () => expect(await rig.client.keys("{calc}:calc-results:result-*")).toEqual([]));
    expect(consumed).toHaveLength(count);
    expect(await rig.jobs.getActiveCount()).toBe(1);
    const worker = await rig.worker();
    await rig.idle();
    await worker.kill();
  };

  await rig.produce(light(1));
  await dieAfterPublishing(1);
  await rig.produce({ ...light(2), model_name: "Prophet" });
  await dieAfterPublishing(2);

  const delivered = async () => [...(await rig.waitingResults()), ...consumed];
  await rig.expectOneResultEach([1, 2], { delivered, failures: { 2: "unknown_model" } });
  expect(await rig.jobs.getJobCounts("completed", "failed")).toEqual({ completed: 1, failed: 1 });
});

test("a job that kills its worker every time fails as stalled, and the jobs held beside it do not", async () => {
  const rig = await startRig({ env: { LOCK_SECONDS: "1.5", MAX_STALLS: "1" } });
  const batch = await rig.submit(range(12).map((id) => (id === 1 ? faulty(light(id), "killProcess") : light(id))));

  for (const _ of range(2)) await (await rig.worker()).closed;
  await rig.worker();

  await rig.expectOneResultEach(range(12), { batch, failures: { 1: "stalled" } });
  expect(rig.journal(1)).toHaveLength(2);
  expect((await rig.jobs.getFailed()).map((job) => job.failedReason)).toEqual([expect.stringMatching(/^stalled: /)]);
});

test("a worker that wakes from SIGSTOP adds no result to a job that another has ended", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const batch = await rig.submit([faulty(light(1), "hold", { times: 1 })]);
  const frozen = await rig.worker();
  await rig.reached(1);
  frozen.child.kill("SIGSTOP");
  await rig.worker();
  await rig.idle();
  await rig.results.drain();

  rig.release(1);
  frozen.child.kill("SIGCONT");
  await frozen.logged("job completed");

  expect(await rig.waitingResults()).toEqual([]);
  expect(await rig.history(1)).toHaveLength(1);
  expect(await getBatch(rig.store, batch)).toMatchObject({ completed: 1, pending: 0 });
});

test("nor does it answer for a job that has failed and been queued again meanwhile", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const batch = await rig.submit([faulty(light(1), "hold", { times: 1 })]);
  const frozen = await rig.worker();
  await rig.reached(1);
  frozen.child.kill("SIGSTOP");
  await rig.worker({ MAX_STALLS: "0" });
  await rig.expectOneResultEach([1], { batch, failures: { 1: "stalled" } });
  await rig.jobs.pause();
  await retryBatch(rig.store, batch);

  rig.release(1);
  frozen.child.kill("SIGCONT");
  await frozen.logged("job ");
  await frozen.kill();
  await rig.results.drain();
  await rig.jobs.resume();

  await rig.expectOneResultEach([1], { batch });
});
