import { Readable } from "node:stream";
import { Worker } from "bullmq";
import { expect, onTestFinished, test } from "vitest";
import { withRequests } from "../../src/queue/batches/spool.ts";
import { listBatches } from "../../src/queue/batches/status.ts";
import { saveSchedule, setSchedulePaused } from "../../src/queue/schedules/manage.ts";
import { countOverdueSchedules, getSchedule } from "../../src/queue/schedules/status.ts";
import { runKeyOf, syncAllTimers } from "../../src/queue/schedules/timers.ts";
import { eventually } from "../support/service.ts";
import { light, lines, startRig } from "./support/rig.ts";

/** Two patterns with the same times. */
const [NEW_YEAR, RESPELT] = ["0 2 1 1 *", "0 0 2 1 1 *"];

async function startSchedules() {
  const rig = await startRig();
  const { store } = rig;
  const queue = store.queues.schedules;
  const save = (name: string, cron = NEW_YEAR) =>
    withRequests(Readable.from([Buffer.from(lines([light(1)]))]), (requests) =>
      saveSchedule(store, name, { cron, timezone: "UTC", deliver: "batch" }, requests),
    );
  const due = Date.parse((await save("n")).next_run_at);
  const jobId = (name = "n") => `repeat:schedule-${name}:${due}`;
  async function expectSet(name = "n") {
    expect([await queue.getJobState(jobId(name)), (await queue.getJobScheduler(`schedule-${name}`))?.next]).toEqual([
      "delayed",
      due,
    ]);
    expect(await getSchedule(store, name)).toMatchObject({ next_run_at: new Date(due).toISOString(), overdue: false });
  }
  const promote = async () => (await queue.getJob(jobId())).promote();
  const pauseAndResume = () => setSchedulePaused(store, "n", true).then(() => setSchedulePaused(store, "n", false));
  return { ...rig, queue, save, due, jobId, expectSet, promote, pauseAndResume };
}

test("a promoted run is an extra one, whatever is done to the schedule before or after it", async () => {
  const { store, queue, save, expectSet, promote, pauseAndResume, worker } = await startSchedules();
  const batches = (count: number) => eventually(async () => expect(await listBatches(store, 10)).toHaveLength(count));
  for (const change of [pauseAndResume, () => save("n", RESPELT)]) {
    await promote();
    await change();
    await expectSet();
  }
  await worker();
  await batches(2);

  for (const [at, change] of [() => save("n"), pauseAndResume, () => {}].entries()) {
    await promote();
    await batches(3 + at);
    await change();
    await queue.clean(0, 100, "completed");
    await eventually(expectSet);
  }
});

test("a timer is repaired from what Redis holds, and one schedule's error stops no other's repair", async () => {
  const { store, client, queue, save, due, jobId, expectSet, promote, pauseAndResume } = await startSchedules();
  const damages = {
    "no-job": (name) => client.del(queue.toKey(jobId(name))),
    "not-delayed": (name) => client.zrem(queue.toKey("delayed"), jobId(name)),
    "put-off": async (name) => (await queue.getJob(jobId(name))).changeDelay(due),
    "no-scheduler": (name) => queue.removeJobScheduler(`schedule-${name}`),
    "other-pattern": (name) => queue.upsertJobScheduler(`schedule-${name}`, { every: 1e9, startDate: due + 1 }),
  };
  for (const [name, damage] of Object.entries(damages)) await save(name).then(() => damage(name));
  await save("a-damaged");
  await client.hset("{calc}:schedule:a-damaged", "definition", "{");

  await expect(syncAllTimers(store)).rejects.toThrow('"a-damaged"');
  for (const name of Object.keys(damages)) await expectSet(name);
  expect([await queue.getWaitingCount(), await countOverdueSchedules(store)]).toEqual([0, 1]);

  // While the promoted run is active its id is taken, and the schedule can be changed all the same.
  const worker = new Worker(queue.name, null, { connection: client, prefix: "{calc}" });
  onTestFinished(() => worker.close(true));
  await promote();
  const running = await worker.getNextJob("token");
  expect(await pauseAndResume()).toMatchObject({ paused: false, next_run_at: new Date(due).toISOString() });
  await running.moveToCompleted(null, "token", false);
  await syncAllTimers(store).catch(() => {});
  await expectSet();
  // The run at its time is not taken for a repeat of the promoted one.
  expect(runKeyOf({ ...running, processedOn: due })).not.toBe(runKeyOf(running));
});

test("a run that has not happened shows as overdue, and is made up although its timer is lost", async () => {
  const { store, client, queue, cli, worker, expectSet } = await startSchedules();
  const missed = Date.now() - 3_600_000;
  await client.hset("{calc}:schedule:n", "dueAt", missed);
  await queue.obliterate();

  const { stdout, stderr } = await cli(["schedule", "list"]);
  expect(JSON.parse(stdout).schedules).toMatchObject([
    { overdue: true, overdue_since: new Date(missed).toISOString() },
  ]);
  expect(stderr).toContain('Schedule "n" is overdue');
  expect(await countOverdueSchedules(store)).toBe(1);

  await worker();
  await eventually(expectSet);
  expect([(await listBatches(store, 10)).length, await countOverdueSchedules(store)]).toEqual([1, 0]);
});
