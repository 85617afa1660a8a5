import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { eventually } from "../support/service.ts";
import { faulty, light, lines, range, SHORT_LOCK, startRig } from "./support/rig.ts";

async function refusedCommands(rig) {
  return Number(/errorstat_OOM:count=(\d+)/.exec(await rig.client.info("errorstats"))?.[1] ?? 0);
}

test("near maxmemory submissions are refused early enough for all accepted work to finish", async () => {
  const rig = await startRig({ redisArgs: ["--maxmemory", "8mb"] });
  const api = await rig.serve(["--no-worker"]);
  const submitFrom = (first: number) =>
    api.post("/jobs", lines(range(20, first).map((id) => ({ ...light(id), intervals: true }))));
  let accepted = 0;
  let answer = await submitFrom(1);
  while (answer.status === 202) {
    accepted += 20;
    answer = await submitFrom(accepted + 1);
  }
  expect(accepted).toBeGreaterThan(100);
  expect(answer).toMatchObject({ status: 503, body: { error_code: "overloaded" } });
  expect(Number(answer.headers.get("retry-after"))).toBeGreaterThan(0);

  await rig.worker();

  await rig.expectOneResultEach(range(accepted));
  expect(await refusedCommands(rig)).toBe(0);
  expect(Number(/used_memory:(\d+)/.exec(await rig.client.info("memory"))[1])).toBeLessThan(8 * 2 ** 20);
});

test("at maxmemory the worker does not spin, a running job ends, and results can be collected", async () => {
  const rig = await startRig({ env: SHORT_LOCK });
  await rig.submit([light(1)]);
  const api = await rig.serve([], { WORKER_CONCURRENCY: "2" });
  await rig.ended(1);
  await rig.submit([faulty(light(2), "hold"), light(3), light(4)]);
  await rig.reached(2);
  await rig.client.config("SET", "maxmemory", "1");
  // This one has free slots, and a job is waiting that Redis will not let it fetch.
  const refused = await rig.worker();

  expect((await api.get("/health")).status).toBe(200);
  expect(await api.get("/ready")).toMatchObject({ status: 503, body: { error_code: "overloaded" } });
  expect(await api.post("/jobs", light(9))).toMatchObject({ status: 503, body: { error_code: "overloaded" } });
  await refused.logged("queue error");
  const [before, since] = [await refusedCommands(rig), Date.now()];
  await sleep(1_000);
  // A worker that spins is refused hundreds of times a second.
  expect(((await refusedCommands(rig)) - before) / ((Date.now() - since) / 1000)).toBeLessThan(100);

  rig.release(2);
  await rig.ended(2);
  const lease = (await api.post("/results/lease")).body;
  const leased = lease.results.map(({ result }) => result);
  expect(leased.map((result) => result.predictor_id)).toEqual(expect.arrayContaining([1, 2]));
  const acknowledgement = await api.post("/results/ack", { lease_id: lease.lease_id });
  expect(acknowledgement.body).toEqual({ acknowledged: leased.length, returned: 0 });

  // Locks could not be renewed meanwhile, so the jobs that were held come back through the stalled check.
  await rig.client.config("SET", "maxmemory", "0");
  await eventually(async () => expect((await api.get("/ready")).status).toBe(200));
  await rig.expectOneResultEach(range(4), { delivered: async () => [...leased, ...(await rig.waitingResults())] });
});

test("an evicting policy is reported at start-up", async () => {
  const rig = await startRig({ redisArgs: ["--maxmemory-policy", "allkeys-lru"] });
  for (const running of await Promise.all([rig.serve(["--no-worker"]), rig.worker()])) {
    expect(await running.logged("set noeviction")).toMatchObject({ level: 50, policy: "allkeys-lru" });
  }
});
