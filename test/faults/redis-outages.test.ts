import { expect, test } from "vitest";
import { eventually } from "../support/service.ts";
import { startProxy } from "./support/proxy.ts";
import { faulty, heavy, light, range, SHORT_LOCK, startRig } from "./support/rig.ts";

const SYNCED = ["--appendfsync", "always"];
const DASHBOARD_API = "/admin/queues/api/queues";
const isHealthy = (health) => health.status === "ok";

async function expectUnavailable(api) {
  const answers = await Promise.all([
    api.post("/jobs", light(99)),
    api.post("/calculate", light(99)),
    api.post("/results/lease"),
    ...["/health", "/ready", "/jobs/1", DASHBOARD_API].map((path) => api.get(path)),
  ]);
  const seen = answers.map(({ status, body }) => [status, body.error_code]);
  expect(seen).toEqual(answers.map(() => [503, "unavailable"]));
  expect(Number(answers[0].headers.get("retry-after"))).toBeGreaterThan(0);
}

test("Redis killed under running jobs and restarted from its append-only file loses and doubles nothing", async () => {
  const rig = await startRig({ env: SHORT_LOCK, redisArgs: SYNCED });
  const batch = await rig.submit(range(300).map((id) => (id === 150 ? faulty(light(id), "hold") : light(id))));
  const worker = await rig.worker();
  await rig.reached(150);

  await rig.redis.kill();
  rig.release(150);
  await worker.logged("cannot reach Redis");
  await rig.redis.restart();

  await rig.expectOneResultEach(range(300), { batch });
});

test("a connection that is cut while commands await their answers loses and doubles nothing", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const proxy = await startProxy(rig.redis.port);
  const requests = range(300).map(light);
  requests[199].model_name = "Prophet";
  const batch = await rig.submit(requests);
  const publishing = (id: number) => proxy.loseAnswerTo(`"predictorId":"${id}"`);
  const cuts = (async () => {
    await publishing(1);
    // What a worker returns to BullMQ as it completes a job and fetches the next.
    await proxy.loseAnswerTo("returnvalue");
    await publishing(200);
    proxy.cut();
  })();
  await rig.worker({ REDIS_URL: proxy.url, WORKER_CONCURRENCY: "8" });

  await cuts;
  await rig.expectOneResultEach(range(300), { batch, failures: { 200: "unknown_model" } });
});

test("with Redis down at start-up requests get 503, and the service recovers by itself", async () => {
  const rig = await startRig();
  await rig.redis.kill();
  const api = await rig.serve();
  await expectUnavailable(api);

  await rig.redis.restart();
  await api.until("/health", isHealthy);

  expect((await api.get(DASHBOARD_API)).status).toBe(200);
  const { body } = await api.post("/jobs", light(1));
  await rig.expectOneResultEach([1], { batch: body.batch_id });
});

test("with Redis down at shutdown callers get 503, the processes exit, and their jobs run later", async () => {
  const rig = await startRig({ env: { ...SHORT_LOCK, SHUTDOWN_SECONDS: "3600" }, redisArgs: SYNCED });
  const [api, worker] = await Promise.all([rig.serve(), rig.worker()]);
  const caller = api.post("/calculate", faulty(heavy(1), "hold"));
  await rig.submit([faulty(light(2), "hold")]);
  await Promise.all([rig.reached(1), rig.reached(2)]);

  await rig.redis.kill();
  await Promise.all([api.logged("cannot reach Redis"), worker.logged("cannot reach Redis")]);
  await expectUnavailable(api);
  expect(await Promise.all([api.kill("SIGTERM"), worker.kill("SIGTERM")])).toEqual([0, 0]);
  // The caller hears of whichever ends the wait first, the outage or the shutdown.
  expect((await caller).body.error_code).toBeOneOf(["unavailable", "pending"]);

  for (const id of [1, 2]) rig.release(id);
  await rig.redis.restart();
  await rig.worker();
  // The result of /calculate is held back for its caller at first.
  const delivered = async () => (await rig.results.getJobs(["wait", "delayed"])).map((job) => job.data);
  await rig.expectOneResultEach([1, 2], { delivered });
});

test("a Redis that stops answering gives 503, on the dashboard too, and work goes on when it is back", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  const proxy = await startProxy(rig.redis.port);
  const batch = await rig.submit([faulty(light(1), "hold"), light(2)]);
  const api = await rig.serve([], { REDIS_URL: proxy.url });
  await rig.reached(1);

  proxy.freeze();
  rig.release(1);
  await expectUnavailable(api);
  proxy.thaw();

  await api.until("/health", isHealthy);
  await rig.expectOneResultEach([1, 2], { batch });
  await eventually(async () => expect((await api.get(DASHBOARD_API)).status).toBe(200));
});
