import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { withRequests } from "../../src/queue/batches/spool.ts";
import { listBatches } from "../../src/queue/batches/status.ts";
import { saveSchedule } from "../../src/queue/schedules/manage.ts";
import { getSchedule } from "../../src/queue/schedules/status.ts";
import { eventually } from "../support/service.ts";
import { light, lines, range, SHORT_LOCK, startRig } from "./support/rig.ts";

/** Saves a schedule that is due in each of a few seconds from now, and then not for a year. Gives the last of them. */
async function scheduleSoon(rig, ids: number[], times = 1) {
  for (let attempt = 1; ; attempt++) {
    let first = new Date(Math.ceil(Date.now() / 1000 + 0.5 * attempt) * 1000);
    if (first.getUTCSeconds() + times > 60) first = new Date(Math.ceil(first.getTime() / 60_000) * 60_000);
    const seconds = range(times, first.getUTCSeconds());
    const cron = `${seconds} ${first.getUTCMinutes()} ${first.getUTCHours()} ${first.getUTCDate()} ${first.getUTCMonth() + 1} *`;
    await withRequests(Readable.from([Buffer.from(lines(ids.map(light)))]), (requests) =>
      saveSchedule(rig.store, "nightly", { cron, timezone: "UTC", deliver: "queue" }, requests),
    );
    // On a busy machine the moment may have passed before the schedule was saved, and then no job stands for it.
    const jobs = await rig.store.queues.schedules.getJobs();
    if (jobs.some((job) => job.id.includes(first.getTime()))) return first.getTime() + (times - 1) * 1000;
  }
}

async function expectOneRun(rig, ids: number[]) {
  await eventually(async () => expect(await rig.store.queues.schedules.getCompletedCount()).toBeGreaterThan(0));
  const { last_run, next_run_at } = await getSchedule(rig.store, "nightly");
  await rig.expectOneResultEach(ids, { batch: last_run.batch_id });
  expect(await listBatches(rig.store, 10)).toMatchObject([{ batch_id: last_run.batch_id, schedule: "nightly" }]);
  expect(Date.parse(next_run_at) - Date.now()).toBeGreaterThan(300 * 86_400_000);
  const counts = await rig.store.queues.schedules.getJobCounts("completed", "delayed", "wait", "active", "failed");
  expect(counts).toEqual({ completed: 1, delayed: 1, wait: 0, active: 0, failed: 0 });
}

test("a schedule fires once with several processes up", async () => {
  const rig = await startRig();
  await Promise.all([rig.serve(), rig.worker(), rig.worker()]);
  await scheduleSoon(rig, [1, 2]);
  await expectOneRun(rig, [1, 2]);
});

test("the runs that were missed while everything was down are made up by one", async () => {
  const rig = await startRig({ redisArgs: ["--appendfsync", "always"] });
  const lastDue = await scheduleSoon(rig, [1, 2], 2);
  await rig.redis.kill();
  await sleep(lastDue + 50 - Date.now());
  await rig.redis.restart();
  await Promise.all([rig.worker(), rig.worker()]);
  await expectOneRun(rig, [1, 2]);
});

test("a run whose worker is killed as it starts, midway and at its end makes one whole batch", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  await rig.jobs.pause();
  await scheduleSoon(rig, range(250));

  for (const [step, jobsMade] of [
    ["before updateJobScheduler", 0],
    ["after calc-add-page", 200],
    ["before moveToFinished", 250],
  ]) {
    await rig.crashWorker(step);
    expect(await rig.jobs.count()).toBe(jobsMade);
  }
  await rig.jobs.resume();
  await rig.worker();

  await expectOneRun(rig, range(250));
});
