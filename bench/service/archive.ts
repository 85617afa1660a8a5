import { readFileSync } from "node:fs";
import { query, startPostgres } from "../../test/support/postgres.ts";
import type { Case } from "../models/requests.ts";
import { fill, median, whole } from "./queue.ts";
import { withRig } from "./rig.ts";

const GROW_ARCHIVE = readFileSync(new URL("grow-archive.sql", import.meta.url), "utf8");
const PAGES_TIMED = 200;
/** A predictor_id with few runs has this many in the smaller archive at full size, so both sizes read as many. */
const PAGE_RUNS = 10;

/** VAR jobs are the quickest, and so the hardest to keep up with. */
function benchKeepingUp(cases: Case[], jobs: number, DATABASE_URL: string): Promise<void> {
  return withRig(async (rig) => {
    await fill(rig, cases, "VAR", jobs);
    let mostWaiting = 0;
    const sampler = setInterval(async () => {
      mostWaiting = Math.max(mostWaiting, await rig.client.zcard("{calc}:unarchived-runs"));
    }, 100);
    const { perSecond } = await rig.drain("product", 1, { DATABASE_URL }).finally(() => clearInterval(sampler));
    const drainedAt = performance.now();
    await rig.whenStored();
    const lagSeconds = (performance.now() - drainedAt) / 1000;
    const [{ rows, bytes }] = await query(
      DATABASE_URL,
      "SELECT count(*)::int AS rows, pg_total_relation_size('calc.runs') AS bytes FROM calc.runs",
    );
    if (rows !== jobs) throw new Error(`${jobs} jobs gave ${rows} rows`);
    console.log(`${whole(jobs)} VAR jobs on one worker, with the archive: ${whole(perSecond)} a second`);
    console.log(
      `  at most ${whole(mostWaiting)} runs waited; the last arrived ${lagSeconds.toFixed(1)} s after the last job`,
    );
    console.log(`  ${whole(bytes / rows)} bytes of disk a run`);
  });
}

async function timePages(url: string, predictorIdOf: (page: number) => number): Promise<string> {
  const times: number[] = [];
  for (let page = 0; page < PAGES_TIMED; page++) {
    const startedAt = performance.now();
    const history = await (await fetch(`${url}/predictors/${predictorIdOf(page)}/history?limit=${PAGE_RUNS}`)).json();
    if (!history.runs?.length) throw new Error(`An empty history: ${JSON.stringify(history)}`);
    times.push(performance.now() - startedAt);
  }
  return `${median(times).toFixed(1)} ms`;
}

/** Redis is empty, so every page comes from the archive. */
function benchHistory(rows: number, DATABASE_URL: string): Promise<void> {
  return withRig(async (rig) => {
    await query(
      DATABASE_URL,
      `CREATE TABLE samples AS SELECT row_number() OVER () - 1 AS number, * FROM calc.runs WHERE status = 'completed' LIMIT 10;
       TRUNCATE calc.runs`,
    );
    const url = await rig.serve({ DATABASE_URL });
    console.log(`A history page of ${PAGE_RUNS} runs over HTTP, median of ${PAGES_TIMED}`);
    let stored = 0;
    for (const size of [Math.round(rows / 10), rows]) {
      await query(DATABASE_URL, GROW_ARCHIVE, [stored + 1, size]);
      await query(DATABASE_URL, "ANALYZE calc.runs");
      stored = size;
      // The first round warms the compiler and the caches.
      await timePages(url, () => 0);
      const usual = await timePages(url, (page) => 1 + ((page * 37) % Math.min(5000, Math.floor(size / 2))));
      console.log(
        `  ${whole(size)} runs: ${usual}; ${await timePages(url, () => 0)} for a predictor_id with half of them`,
      );
    }
  });
}

export async function benchArchive(cases: Case[], jobs: number, rows: number): Promise<void> {
  const postgres = await startPostgres({ durable: true });
  try {
    const url = await postgres.createDatabase();
    await benchKeepingUp(cases, jobs, url);
    await benchHistory(rows, url);
  } finally {
    await postgres.stop();
  }
}
