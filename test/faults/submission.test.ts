import { expect, test } from "vitest";
import { eventually } from "../support/service.ts";
import { faulty, light, lines, range, SHORT_LOCK, startRig } from "./support/rig.ts";

/** Three steps of a submission. */
const IDS = range(450);
const BODY = lines(IDS.map(light));
const KEY = { "idempotency-key": "nightly" };

test("a submission whose API is killed midway is completed by sending it again", async () => {
  // Room for the submission once, so its first try must not go on holding any.
  const rig = await startRig({ redisArgs: ["--maxmemory", "20mb"] });
  const doomed = await rig.serve(["--no-worker"], { FAULT_AT_SCRIPT: "kill after calc-add-page" });
  await expect(doomed.post("/jobs", BODY, KEY)).rejects.toThrow();
  expect(await rig.jobs.count()).toBe(200);

  const api = await rig.serve();
  const { status, body } = await api.post("/jobs", BODY, KEY);

  expect(status).toBe(202);
  expect(body.jobs.map((job) => job.predictor_id)).toEqual(IDS);
  await rig.expectOneResultEach(IDS, { batch: body.batch_id });
});

test("so is one during which Redis is killed and restarted", async () => {
  const rig = await startRig({ env: SHORT_LOCK, redisArgs: ["--appendfsync", "always"] });
  const pause = "pause after calc-add-page 2";
  const api = await rig.serve([], { FAULT_AT_SCRIPT: pause });
  const interrupted = api.post("/jobs", BODY, KEY);
  await rig.reached(pause);
  await rig.redis.kill();
  rig.release(pause);
  expect(await interrupted).toMatchObject({ status: 503, body: { error_code: "unavailable" } });
  await rig.redis.restart();
  await api.until("/health", (health) => health.status === "ok");

  const { body } = await api.post("/jobs", BODY, KEY);

  await rig.expectOneResultEach(IDS, { batch: body.batch_id });
});

test("and one whose last jobs Redis forgot while a worker had them", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const ids = range(201);
  const body = lines(ids.map((id) => (id === 201 ? faulty(light(id), "hold") : light(id))));
  const pause = "pause after calc-add-page";
  const api = await rig.serve(["--no-worker"], { FAULT_AT_SCRIPT: pause });
  const first = api.post("/jobs", body, KEY);
  await rig.reached(pause);
  const rollBack = await rig.checkpoint();
  rig.release(pause);
  const batch = (await first).body.batch_id;
  const worker = await rig.worker();
  await rig.reached(201);
  await rollBack();
  rig.release(201);
  await eventually(() => expect(worker.logs().some((entry) => entry.predictor_id === 201)).toBe(true));

  expect((await api.post("/jobs", body, KEY)).body.batch_id).toBe(batch);

  await rig.expectOneResultEach(ids, { batch });
});
