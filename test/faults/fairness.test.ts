import { expect, test } from "vitest";
import { eventually } from "../support/service.ts";
import { faulty, heavy, light, range, startRig } from "./support/rig.ts";

const HEAVY_IDS = range(12);
const LIGHT_IDS = range(60, 13);
const held = (id: number) => faulty(heavy(id), "hold");

const SUBMISSIONS = {
  "single requests": (rig, requests) => Promise.all(requests.map((request) => rig.submit([request]))),
  "a bare producer's jobs": (rig, requests) => Promise.all(requests.map((request) => rig.produce(request))),
};

test.each(Object.keys(SUBMISSIONS))("heavy models as %s spread over workers and hold up no light job", async (kind) => {
  // More heavy jobs than the workers have slots.
  const rig = await startRig({ env: { WORKER_CONCURRENCY: "4" } });
  const started = () => HEAVY_IDS.flatMap((id) => rig.journal(id)).map((entry) => entry.pid);
  await SUBMISSIONS[kind](rig, HEAVY_IDS.map(held));
  const first = await rig.worker();
  await eventually(() => expect(started()).toEqual([first.child.pid]));
  const second = await rig.worker();
  await eventually(() => expect(new Set(started())).toEqual(new Set([first.child.pid, second.child.pid])));

  await rig.submit(LIGHT_IDS.slice(0, 1).map(light));
  await rig.produce(light(LIGHT_IDS[1]));
  await rig.submit(LIGHT_IDS.slice(2).map(light));
  await eventually(async () => expect(await rig.results.getWaitingCount()).toBe(LIGHT_IDS.length));
  expect(started()).toHaveLength(2);

  for (const id of HEAVY_IDS) rig.release(id);
  await rig.expectOneResultEach([...HEAVY_IDS, ...LIGHT_IDS]);
  for (const id of HEAVY_IDS) expect(await rig.history(id)).toMatchObject([{ attempts: 1 }]);
});

test.each(Object.keys(SUBMISSIONS))("heavy models as %s spend a rate limit only when they run", async (kind) => {
  const rig = await startRig();
  // One period for the whole test, so a place that a hand-back spent would leave a job waiting.
  await rig.jobs.setGlobalRateLimit(HEAVY_IDS.length - 1, 3_600_000);
  await SUBMISSIONS[kind](rig, HEAVY_IDS.map(heavy));
  await rig.worker();

  await eventually(async () => expect(await rig.jobs.getCompletedCount()).toBe(HEAVY_IDS.length - 1));
  expect(await rig.jobs.count()).toBe(1);
  await rig.jobs.removeRateLimitKey();
  await rig.expectOneResultEach(HEAVY_IDS);
});
