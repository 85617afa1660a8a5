// Runs what docs/operator/operations.md tells an operator to do.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { parse } from "yaml";
import { findRedisPrograms } from "../../src/service/embedded-redis/provision.ts";
import { findPostgres } from "../support/postgres.ts";
import { datasetCsv, lines, namesOnly, range, request } from "../support/requests.ts";
import { apiClient, launch } from "../support/service.ts";
import { answersTo, runBatch } from "../support/storage.ts";
import { archiveTest, sharePostgres } from "./support.ts";

const startArchiveSite = sharePostgres();
const page = readFileSync("docs/operator/operations.md", "utf8");
const blockWith = (text: string) => page.split(/```\w*\n/).find((block, at) => at % 2 === 1 && block.includes(text));

archiveTest(
  "the backup commands restore runs, datasets and waiting jobs after both stores are lost",
  async ({ skip }) => {
    const redisPrograms = findRedisPrograms() ?? skip("There is no redis-cli outside a container.");
    const { url: DATABASE_URL, sql, whenRows } = await startArchiveSite();
    const folder = mkdtempSync(join(tmpdir(), "calc-engine-backup-"));
    onTestFinished(() => rmSync(folder, { recursive: true, maxRetries: 5 }));
    const REDIS_DIR = join(folder, "data/redis");
    async function serve(...args: string[]) {
      const running = launch(["serve", ...args], {
        DATABASE_URL,
        DATA_DIR: dirname(REDIS_DIR),
        PORT: "0",
        WORKER_THREADS: "1",
      });
      return Object.assign(running, apiClient((await running.logged("service started")).url));
    }
    function shell(script: string, env = {}) {
      const PATH = [findPostgres(), dirname(redisPrograms.server), process.env.PATH].join(delimiter);
      return promisify(execFile)("sh", ["-ec", script], {
        cwd: folder,
        env: { PATH, DATABASE_URL, REDIS_DIR, ...env },
      });
    }

    let api = await serve();
    await api.put("/datasets/jobs", datasetCsv(150));
    const { batch, jobs } = await runBatch(
      api,
      range(5).map((id) => request(id)),
    );
    await whenRows(5);
    await api.kill("SIGTERM");
    api = await serve("--no-worker");
    const waiting = (await api.post("/jobs", lines([namesOnly(10), namesOnly(11)]))).body;
    const paths = [`/jobs/${jobs[0]}`, "/predictors/1/history", `/batches/${batch}/results`, "/datasets/jobs"];
    const before = await answersTo(api, paths);

    const { port, password } = JSON.parse(readFileSync(join(REDIS_DIR, "server.json"), "utf8"));
    await shell(blockWith("pg_dump"), { REDIS_HOST: "127.0.0.1", REDIS_PORT: String(port), REDISCLI_AUTH: password });
    await api.kill("SIGTERM");
    rmSync(dirname(REDIS_DIR), { recursive: true });
    await sql("DROP SCHEMA calc CASCADE");

    // Twice, since a restore usually goes over something.
    for (const _ of range(2)) await shell(blockWith("pg_restore"));
    expect(await sql("SELECT count(*)::int FROM calc.forecasts")).toEqual([{ count: 5 * 120 }]);
    api = await serve();
    expect(await answersTo(api, paths)).toEqual(before);
    expect(await api.finishedBatch(waiting.batch_id)).toMatchObject({ completed: 2 });
    await whenRows(7);
    expect(await sql("SELECT sum(runs)::int FROM calc.run_counts")).toEqual([{ sum: 7 }]);
    await api.kill("SIGTERM");
  },
);

archiveTest("the page lists every metric, and its alert rules use only series that exist", async () => {
  const api = await (await startArchiveSite()).serve();
  await runBatch(api, [request(1), {}]);
  const metrics = (await api.get("/metrics")).text;
  for (const [, name] of metrics.matchAll(/^# TYPE (\w+)/gm)) expect(page).toContain(`\`${name}\``);
  const { rules } = parse(blockWith("alert:")).groups[0];
  const used = rules.flatMap(({ expr }) => expr.match(/calc_\w+(\{.*?\})?/g) ?? []);
  expect(used.length).toBeGreaterThan(8);
  for (const series of used) expect(metrics).toContain(`\n${series}`);
});
