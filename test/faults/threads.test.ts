import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { faulty, heavy, light, range, startRig } from "./support/rig.ts";

test("a job that kills its thread every time fails, and the jobs around it succeed", async () => {
  const rig = await startRig();
  const batch = await rig.submit([
    light(1),
    faulty(light(2), "exitThread"),
    light(3),
    faulty(heavy(4), "exitThread"),
    heavy(5),
    faulty(light(6), "exitThread", { times: 1 }),
  ]);
  await rig.worker({ JOB_ATTEMPTS: "2" });

  await rig.expectOneResultEach(range(6), { batch, failures: { 2: "internal", 4: "internal" } });
  expect([2, 4, 6].map((id) => rig.journal(id).length)).toEqual([2, 2, 2]);
});

test("the time limit stops a busy thread, and a job that hangs every time fails", async () => {
  const rig = await startRig();
  const batch = await rig.submit([faulty(light(1), "spin", { stage: "forecast" }), light(2)]);
  await rig.worker({ JOB_TIMEOUT_SECONDS: "1", JOB_ATTEMPTS: "2" });

  await rig.expectOneResultEach([1, 2], { batch, failures: { 1: "timeout" } });
  expect(await rig.history(1)).toMatchObject([{ attempts: 2, error: expect.stringContaining("forecast stage") }]);
  // The next job needs a new thread, and a surviving old one would go on leaving marks.
  await rig.submit([light(3)]);
  await rig.ended(3);
  const marks = rig.journal("1 alive").length;
  await sleep(200);
  expect(marks).toBeGreaterThan(0);
  expect(rig.journal("1 alive")).toHaveLength(marks);
});

test("a calculation that blocks its thread for longer than the lock keeps the lock", async () => {
  const rig = await startRig({ env: { LOCK_SECONDS: "2", MAX_STALLS: "0" } });
  const job = await rig.produce(faulty(heavy(1), "hold"));
  await rig.worker();
  await rig.reached(1);
  const readLock = () => rig.client.get(`{calc}:calc-jobs:${job.id}:lock`);
  const token = await readLock();

  await sleep(3_000);
  expect(await readLock()).toEqual(token ?? "a token");
  expect((await rig.jobs.getJob(job.id)).progress).toEqual({ stage: "backtest" });
  rig.release(1);

  await rig.expectOneResultEach([1]);
  expect(rig.journal(1)).toHaveLength(1);
});
