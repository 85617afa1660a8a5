import { expect, test } from "vitest";
import { eventually } from "../support/service.ts";
import { light, lines, range, SHORT_LOCK, startRig } from "./support/rig.ts";

const outboxOf = (rig) => async () => (await rig.client.lrange("{calc}:outbox", 0, -1)).map((text) => JSON.parse(text));
const emptyInbox = (rig) => eventually(async () => expect(await rig.client.keys("{calc}:inbox*")).toEqual([]));

test("a crash at each step from inbox to outbox loses and doubles nothing", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  await rig.redis.cli("LPUSH", "{calc}:inbox", JSON.stringify(light(1)));
  // More requests than are made into jobs in one step.
  await rig.client.lpush("{calc}:inbox", lines(range(249, 2).map(light)));

  await rig.jobs.pause();
  for (const [step, jobsMade] of [
    ["after calc-claim-inbox", 0],
    ["after calc-add-claimed", 200],
    ["after calc-add-claimed", 250],
  ]) {
    await rig.crashWorker(step);
    expect(await rig.jobs.count()).toBe(jobsMade);
  }
  await rig.jobs.resume();
  await rig.crashWorker("after calc-end-job");
  const popped = JSON.parse(await rig.redis.cli("RPOP", "{calc}:outbox"));
  await rig.worker();

  await emptyInbox(rig);
  await rig.expectOneResultEach(range(250), { delivered: async () => [popped, ...(await outboxOf(rig)())] });
  expect(await rig.waitingResults()).toEqual([]);
});

test("workers share an inbox that holds more than there is room for, and take it as results are collected", async () => {
  const rig = await startRig({ env: { MAX_UNCOLLECTED_RESULTS: "25" } });
  await rig.client.lpush("{calc}:inbox", ...range(60).map((id) => JSON.stringify(light(id))));
  await Promise.all([rig.worker(), rig.worker()]);

  const collected = [];
  await eventually(async () => {
    collected.push(...((await rig.client.rpop("{calc}:outbox", 100)) ?? []).map((text) => JSON.parse(text)));
    expect(collected.length).toBeGreaterThanOrEqual(60);
  });

  await emptyInbox(rig);
  await rig.expectOneResultEach(range(60), { delivered: async () => [...collected, ...(await outboxOf(rig)())] });
});
