import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { eventually, launch, parseLines, startSite } from "../support/service.ts";
import {
  canRunTls,
  canRunTopologies,
  certificateForTest,
  startCluster,
  started,
  startNode,
  startSentinel,
} from "../support/topologies.ts";

const read = (file: string) => readFileSync(file, "utf8");
const request = JSON.parse(read("examples/request.json"));
const requests = (count: number) => Array.from({ length: count }, (_, id) => ({ ...request, predictor_id: 100 + id }));
const [, rules] = /^ACL SETUSER (.+)$/m.exec(read("docs/operator/redis.md")) ?? [];

async function serveOn(env) {
  const site = await startSite({ env: { ...env, LOCK_SECONDS: "2" } });
  const api = await site.serve();
  await eventually(async () => expect((await api.get("/ready")).status).toBe(200));
  return { api, cli: site.cli };
}

/** Touches every kind of key that the service keeps. */
async function useEverything({ api, cli }: Awaited<ReturnType<typeof serveOn>>) {
  const single = await api.post("/calculate", request);
  expect(single.body.predicted_values_weighted).toHaveLength(120);

  const { batch_id } = (await api.post("/jobs", [...requests(20), {}], { "idempotency-key": "once" })).body;
  expect(await api.finishedBatch(batch_id)).toMatchObject({ total: 21, failed: 1 });
  expect(parseLines((await api.get(`/batches/${batch_id}/results?ranked=true`)).text)).toHaveLength(21);
  const lease = (await api.post("/results/lease?limit=100")).body;
  expect(lease.results).toHaveLength(21);
  expect((await api.post("/results/ack", { lease_id: lease.lease_id })).status).toBe(200);
  expect((await api.post(`/batches/${batch_id}/retry`)).status).toBe(200);

  expect((await api.put("/datasets/us-employment", read("examples/us-employment.csv"))).status).toBeLessThan(300);
  const named = read("examples/dataset-request.json");
  expect((await api.put("/schedules/often?cron=*/2 * * * * *", named)).status).toBeLessThan(300);
  const history = await api.until("/predictors/1/history", ({ total }) => total > 1);
  expect(history.runs[0].result).toEqual(single.body);
  expect((await api.call("DELETE", "/schedules/often")).status).toBeLessThan(300);
  expect((await api.call("DELETE", "/datasets/us-employment")).status).toBeLessThan(300);

  const dashboard = ["queues?activeQueue=calc-jobs&status=completed", "redis/stats"];
  for (const path of ["/metrics", "/batches", ...dashboard.map((path) => `/admin/queues/api/${path}`)]) {
    expect((await api.get(path)).status, path).toBe(200);
  }
  const submitted = await cli(["submit", "-", "--wait"], JSON.stringify(request));
  expect(parseLines(submitted.stdout)).toEqual([single.body]);
  expect(await api.kill("SIGTERM")).toBe(0);
}

test.runIf(canRunTls)("over TLS, as the ACL user that the docs give", async () => {
  const certificate = certificateForTest();
  const redis = await started(startNode([`user ${rules.replace("PASSWORD", "p@ss/word")}`], certificate));
  const REDIS_URL = `rediss://calc:p%40ss%2Fword@localhost:${redis.clientPort}`;
  const service = await serveOn({ REDIS_URL, REDIS_CA_FILE: certificate.file });

  await useEverything(service);
  expect(await redis.cli("acl", "log")).toBe("");
  expect(service.api.stdout + service.api.stderr).not.toMatch(/p(@|%40)ss/);
});

test.runIf(canRunTopologies)("on a three-node cluster, as that user", async () => {
  const { url, nodes } = await started(startCluster());
  const clusterRules = `${rules} +cluster|slots +cluster|info +asking`.split(" ");
  for (const node of nodes) await node.cli("acl", "setuser", ...clusterRules);

  await useEverything(await serveOn({ REDIS_URL: url.replace("//", "//calc:PASSWORD@") }));
  for (const node of nodes) expect(await node.cli("acl", "log")).toBe("");
});

test.runIf(canRunTopologies)("through a Sentinel failover, with work waiting", async () => {
  const { url, master, replica } = await started(startSentinel());
  const site = await startSite({ env: { REDIS_URL: url } });
  const api = await site.serve(["--no-worker"]);
  await eventually(async () => expect((await api.get("/ready")).status).toBe(200));
  const { batch_id } = (await api.post("/jobs", requests(300))).body;
  await eventually(async () => expect(await replica.cli("-n", 2, "dbsize")).toBe(await master.cli("-n", 2, "dbsize")));

  await site.worker({ LOCK_SECONDS: "2", WORKER_CONCURRENCY: "2" });
  await api.until(`/batches/${batch_id}`, ({ pending }) => pending < 300);
  await master.kill();

  expect(await api.finishedBatch(batch_id)).toMatchObject({ total: 300, failed: 0 });
  expect(await replica.cli("role")).toMatch(/^master/);
  expect(await replica.cli("-n", 2, "llen", "{calc}:calc-results:wait")).toBe("300");
  expect((await api.post("/calculate", request)).status).toBe(200);
});

test.runIf(canRunTopologies).each(["redis", "redis+cluster"])(
  "%s: a wrong password is named, not shown",
  async (scheme) => {
    const { port } = await started(startNode(["requirepass right"]));
    const health = launch(["health"], { REDIS_URL: `${scheme}://:hunter2@127.0.0.1:${port}` });
    expect(await health.closed).toBe(1);
    expect(health.stderr).toContain("WRONGPASS");
    expect(health.stderr).not.toContain("hunter2");
  },
);
