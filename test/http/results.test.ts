import { UnrecoverableError, Worker } from "bullmq";
import { expect, onTestFinished, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { base64, datasetCsv, lines, namesOnly, range, request } from "../support/requests.ts";
import { eventually, parseLines, startSite } from "../support/service.ts";

async function siteWithResults(count: number, env = {}) {
  const site = await startSite({ env });
  const api = await site.serve();
  const { body } = await api.post("/jobs", lines(range(count).map((id) => request(id))));
  await api.finishedBatch(body.batch_id);
  return { site, api };
}

const idsOf = (lease) => lease.results.map(({ job_id }) => job_id);

test("a leased page is hidden from others, and gone once acknowledged", async () => {
  const { site, api } = await siteWithResults(5);
  const first = (await api.post("/results/lease", { limit: 3 })).body;
  const second = (await api.post("/results/lease?limit=3")).body;
  expect(new Set([...idsOf(first), ...idsOf(second)]).size).toBe(5);
  expect(first.results[0].result).toEqual(calculate(request(first.results[0].result.predictor_id)));
  expect((await api.post("/results/lease")).body).toEqual({ lease_id: null, expires_at: null, results: [] });

  for (const _repeat of range(2)) {
    expect((await api.post("/results/ack", { lease_id: first.lease_id })).body).toEqual({
      acknowledged: 3,
      returned: 0,
    });
  }
  await api.post(`/results/ack?lease_id=${second.lease_id}`);
  expect(await site.client.keys("{calc}:calc-results:result-*")).toEqual([]);
  expect((await api.post("/results/ack", { lease_id: "nope" })).status).toBe(404);
});

test("what is not acknowledged comes back, to HTTP and BullMQ consumers alike", async () => {
  const { site, api } = await siteWithResults(3);
  const lease = (await api.post("/results/lease", { lease_seconds: 3 })).body;
  const [kept, ...rest] = idsOf(lease);
  await api.post("/results/ack", { lease_id: lease.lease_id, job_ids: [kept] });
  await eventually(async () => expect(await site.results.getWaitingCount()).toBe(2));
  expect((await api.post("/results/ack", { lease_id: lease.lease_id })).body).toEqual({ acknowledged: 1, returned: 2 });
  expect(idsOf((await api.post("/results/lease", { lease_seconds: 0.2 })).body).sort()).toEqual(rest.sort());

  await api.kill();
  const consumed = [];
  consume(site, async (job) => consumed.push(job.id));
  await eventually(() => expect(consumed.sort()).toEqual(rest.map((id) => `result-${id}`)));
});

function consume(site, processor, options = {}) {
  const consumer = new Worker("calc-results", processor, { connection: site.client, prefix: "{calc}", ...options });
  onTestFinished(() => consumer.close(true));
  return consumer;
}

test("a result that a consumer fails to save comes back with backoff, while no worker is up too", async () => {
  const { site, api } = await siteWithResults(2);
  await api.kill();
  const [delays, saved] = [[], []];
  async function save(job) {
    if (job.attemptsMade < 2) throw new Error("the database is down");
    saved.push(job.data.predictor_id);
  }
  consume(site, save, { removeOnFail: { count: 0 } }).on("failed", (job) => delays.push(job.delay));
  await eventually(() => expect(saved.sort()).toEqual([0, 1]));
  expect(delays.sort()).toEqual([1000, 1000, 2000, 2000]);
});

test("a result that a consumer has failed for good comes back too, five minutes later at most", async () => {
  const { site, api } = await siteWithResults(3);
  const [plain, released, spent] = await site.results.getWaiting();
  await site.client.hset(site.results.toKey(released.id), "opts", '{"attempts":0}');
  await site.client.hset(site.results.toKey(spent.id), "atm", 2000);
  const consumer = consume(site, null);
  const jobs = [await consumer.getNextJob("t"), await consumer.getNextJob("t"), await consumer.getNextJob("t")];
  for (const job of jobs)
    await job.moveToFailed(job.id === plain.id ? new UnrecoverableError("no") : new Error("no"), "t");

  await eventually(async () => expect(await site.results.getWaitingCount()).toBe(2));
  expect(await site.results.getDelayed()).toMatchObject([{ id: spent.id, delay: 300_000 }]);
  const leased = idsOf((await api.post("/results/lease")).body).map((id) => `result-${id}`);
  expect(leased.sort()).toEqual([plain.id, released.id].sort());
  expect(await site.results.getFailedCount()).toBe(0);
});

test("a failure that was leased and not acknowledged does not come back after its retry's result", async () => {
  const site = await startSite();
  const api = await site.serve();
  const { batch_id } = (await api.post("/jobs", namesOnly(1))).body;
  await eventually(async () => expect(await site.jobs.getFailedCount()).toBe(1));
  const { lease_id } = (await api.post("/results/lease?lease_seconds=3600")).body;
  await api.put("/datasets/jobs", datasetCsv(150));
  await api.post(`/batches/${batch_id}/retry`);
  await api.finishedBatch(batch_id);

  expect((await site.results.getJobs()).map((job) => job.data.outcome)).toEqual(["s1"]);
  expect((await api.post("/results/ack", { lease_id })).body).toEqual({ acknowledged: 1, returned: 0 });
});

test("uncollected results stop submissions instead of being dropped", async () => {
  const { site, api } = await siteWithResults(3, { MAX_UNCOLLECTED_RESULTS: "3" });
  const refused = await api.post("/jobs", request(9));
  expect([refused.status, refused.body.error_code, refused.headers.has("retry-after")]).toEqual([
    503,
    "overloaded",
    true,
  ]);
  expect((await api.get("/ready")).status).toBe(503);
  expect(parseLines((await site.cli(["collect"])).stdout)).toHaveLength(3);
  expect((await api.post("/jobs", request(9))).status).toBe(202);
});

test("redis-cli alone can submit to the inbox and collect from the outbox", async () => {
  const site = await startSite();
  await site.redis.cli(
    "LPUSH",
    "{calc}:inbox",
    base64(request(1)),
    "junk",
    "",
    JSON.stringify({ data: [request(2), request(3)] }),
  );
  await site.client.lpush("{calc}:inbox", Buffer.from(JSON.stringify(request(4, { outcome: "Cafés" })), "latin1"));
  await site.worker();
  await eventually(async () => expect(await site.redis.cli("LLEN", "{calc}:outbox")).toBe("6"));

  const listed = await site.redis.cli("LRANGE", "{calc}:outbox", 0, -1);
  const expected = [request(1), "junk", "", request(2), request(3), request(4, { outcome: "Cafés" })].map((one) =>
    calculate(one),
  );
  expect(parseLines(listed)).toEqual(expect.arrayContaining(expected));
  expect(await site.results.count()).toBe(0);

  const popped = await site.redis.cli("RPOP", "{calc}:outbox");
  const [acknowledged, ...others] = listed.split("\n").slice(0, -1);
  expect(popped).toBe(listed.split("\n").at(-1));
  await site.redis.cli("LPUSH", "{calc}:outbox:ack", acknowledged);
  await eventually(async () => expect(await site.client.lrange("{calc}:outbox", 0, -1)).toEqual(others));
});
