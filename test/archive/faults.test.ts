import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { expect, onTestFinished } from "vitest";
import { openArchive } from "../../src/archive/index.ts";
import { readMigrations } from "../../src/archive/sql.ts";
import { query } from "../support/postgres.ts";
import { freePort } from "../support/redis.ts";
import { range, request } from "../support/requests.ts";
import { eventually, sample } from "../support/service.ts";
import { A_MOMENT, countKeys, runBatch, whenGone, whenStored } from "../support/storage.ts";
import { archiveTest, sharePostgres } from "./support.ts";

const startArchiveSite = sharePostgres();
const requests = (count: number) => range(count).map((id) => request(id));
const metric = async (api, name: string) => sample((await api.get("/metrics")).text, name);

/** Settings with which a worker is killed as it is about to send a script to Redis. */
function killedBefore(script: string) {
  const FAULT_FOLDER = mkdtempSync(join(tmpdir(), "calc-engine-faults-"));
  onTestFinished(() => rmSync(FAULT_FOLDER, { recursive: true }));
  const preload = new URL("../faults/support/preload.mjs", import.meta.url).href;
  return { NODE_OPTIONS: `--import=${preload}`, FAULT_FOLDER, FAULT_AT_SCRIPT: `kill before ${script}` };
}

function open(url: string) {
  const archive = openArchive(url);
  onTestFinished(() => archive.close());
  return archive;
}

archiveTest("while the database is down, from the start, jobs run and Redis lets no run go", async () => {
  const site = await startArchiveSite({ HISTORY_DAYS: A_MOMENT, JOB_RETENTION_DAYS: A_MOMENT, HISTORY_MAX_RUNS: "1" });
  await site.postgres.kill();
  const api = await site.serve([], { DATABASE_URL: site.url.replace("calc@", "calc:hunter2@") });
  const jobIds = [];
  for (const _ of range(3)) jobIds.push((await api.post("/calculate", request(1))).headers.get("x-job-id"));
  // The batches' expiry shows that the retention has passed.
  await whenGone(site, "batch");
  expect(await api.logged("failed")).toMatchObject({ reason: expect.stringContaining("archive is not available") });

  // Neither purge nor a worker that knows of no archive drops them.
  const unaware = await site.worker({ DATABASE_URL: "" });
  await unaware.logged("no DATABASE_URL");
  const purged = JSON.parse((await site.cli(["purge", "--older-than", "0", "--json"])).stdout);
  expect(purged).toMatchObject({ runs: 0, kept_unarchived: 3 });
  await unaware.kill();

  for (const id of jobIds) expect((await api.get(`/jobs/${id}`)).body.state).toBe("completed");
  expect([await metric(api, "calc_archive_up"), await metric(api, "calc_archive_waiting_runs")]).toEqual([0, 3]);
  expect((await api.get("/ready")).status).toBe(200);
  await api.post("/calculate", request(2));
  expect((await api.get("/predictors/2/history")).body).toMatchObject({ total: 1, warning: expect.any(String) });
  for (const path of ["/jobs/unknown", "/predictors/3/history"]) {
    expect(await api.get(path)).toMatchObject({ status: 503, body: { error: expect.stringContaining("archive") } });
  }

  await site.postgres.restart();
  await site.whenRows(4);
  await whenGone(site, "run");
  expect((await api.get("/predictors/1/history")).body.runs.map((run) => run.job_id)).toEqual(jobIds.toReversed());
  await eventually(async () => expect(await metric(api, "calc_archive_up")).toBe(1));
  expect(api.stdout + api.stderr).not.toContain("hunter2");
});

archiveTest("each run arrives once through killed workers and a crash in the middle of a write", async () => {
  const site = await startArchiveSite();
  const api = await site.serve([], { DATABASE_URL: "" });
  const { jobs } = await runBatch(api, requests(250));
  await api.kill();

  // The first worker waits for this lock inside its transaction, and the database crashes under it.
  await open(site.url).readProgress();
  const blocker = new pg.Client(site.url).on("error", () => {});
  await blocker.connect();
  await blocker.query("BEGIN; LOCK calc.runs IN EXCLUSIVE MODE");
  const worker = await site.worker(killedBefore("calc-mark-archived"));
  await eventually(async () => expect(await site.sql("SELECT 1 FROM pg_locks WHERE NOT granted")).not.toHaveLength(0));
  await site.postgres.restart();

  // It goes on, commits a page, and is killed before Redis hears of that.
  await worker.closed;
  expect(worker.child.signalCode).toBe("SIGKILL");
  expect((await site.sql("SELECT 1 FROM calc.runs")).length).toBeGreaterThan(0);
  expect(await site.client.zcard("{calc}:unarchived-runs")).toBe(250);

  await Promise.all([site.worker(), site.worker()]);
  await whenStored(site);
  expect((await site.sql("SELECT job_id FROM calc.runs")).map((row) => row.job_id).sort()).toEqual(jobs.toSorted());
  expect(await site.sql("SELECT DISTINCT runs FROM calc.run_counts")).toEqual([{ runs: "1" }]);
});

archiveTest("a run that the database refuses stays in Redis, is reported, and holds up no other", async () => {
  const site = await startArchiveSite({ REDIS_DAYS_WITH_ARCHIVE: A_MOMENT });
  await open(site.url).readProgress();
  await site.sql("ALTER TABLE calc.runs ADD CONSTRAINT not_three CHECK (predictor_id <> 3)");
  const api = await site.serve();
  const { jobs } = await runBatch(api, requests(6));
  await site.jobs.add("x", { payload: request(9) }, { jobId: `odd\0${"é".repeat(3000)}` });
  await site.whenRows(6);
  await eventually(() => expect(api.stdout).toContain(`refuses the run of job \\"${jobs[3]}`));
  await eventually(async () => expect(await countKeys(site, "packed-run")).toBe(1));
  await site.sql("ALTER TABLE calc.runs DROP CONSTRAINT not_three");
  await site.whenRows(7);
});

archiveTest("format 1 runs are archived, and again if the database is emptied or goes back in time", async () => {
  const site = await startArchiveSite({ JOB_RETENTION_DAYS: "15000", REDIS_DAYS_WITH_ARCHIVE: "15000" });
  const { commands, answers } = JSON.parse(readFileSync("test/fixtures/format-1.json", "utf8"));
  for (const [command, ...args] of commands) await site.client.call(command, ...args);
  const api = await site.serve();
  await site.whenRows(4);
  await whenStored(site);

  await site.sql("DROP SCHEMA calc CASCADE");
  await site.whenRows(4);
  await whenStored(site);
  await site.sql("DELETE FROM calc.runs WHERE predictor_id < 3; UPDATE calc.progress SET writes = 0");
  await site.whenRows(4);

  await site.client.flushall();
  for (const [path, answer] of answers.filter(([path]) => /^\/(jobs|predictors)/.test(path))) {
    expect((await api.get(path)).body).toMatchObject(answer);
  }
});

archiveTest("a database that never answers fails a read, and is not waited for again at once", async () => {
  let connections = 0;
  const port = await freePort();
  const silent = createServer(() => connections++).listen(port, "127.0.0.1");
  onTestFinished(() => void silent.close());
  const archive = open(`postgres://calc@127.0.0.1:${port}/calc`);
  for (const _ of range(3)) await expect(archive.read(["job"])).rejects.toMatchObject({ code: "unavailable" });
  expect(connections).toBe(1);
});

archiveTest("processes race to migrate, and refuse a later schema or an encoding that loses text", async () => {
  const { url, sql, postgres } = await startArchiveSite();
  const progress = await Promise.all(range(6).map(() => open(url).readProgress()));
  expect(new Set(progress.map(({ id }) => id)).size).toBe(1);
  expect(await sql("SELECT version FROM calc.migrations ORDER BY 1")).toEqual(
    readMigrations().map(({ version }) => ({ version })),
  );
  await sql("INSERT INTO calc.migrations VALUES (999)");
  await expect(open(url).readProgress()).rejects.toThrow("version 999");

  const latin = await postgres.createDatabase("ENCODING LATIN1 TEMPLATE template0");
  await expect(open(latin).readProgress()).rejects.toThrow("needs UTF8");

  // A user who owns the schema and may create nothing else.
  const shared = await postgres.createDatabase();
  await query(shared, "CREATE ROLE limited LOGIN; CREATE SCHEMA calc AUTHORIZATION limited");
  expect((await open(shared.replace("calc@", "limited@")).readProgress()).writes).toBe(0);
});
