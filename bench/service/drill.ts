// Sixty nights of Ensemble jobs in a Redis that, without the archive, refuses the sixth. A night lasts seconds, and the
// default retention and the dashboard's copies are scaled down with it.
import { setTimeout as sleep } from "node:timers/promises";
import { query, startPostgres } from "../../test/support/postgres.ts";
import type { Case } from "../models/requests.ts";
import { payloads, whole } from "./queue.ts";
import { type Rig, withRig } from "./rig.ts";

const NIGHTS = 60;
const NIGHTS_HELD = 5;
const FULL_SIZE_JOBS = 50_000;
const HIGH_WATER = 0.85;

export interface DrillOptions {
  jobs: number;
  nightSeconds: number;
}

const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;

function scaledSettings({ jobs, nightSeconds }: DrillOptions): Record<string, string> {
  const days = (nights: number): string => String((nights * nightSeconds) / 86_400);
  return {
    HISTORY_DAYS: days(35),
    JOB_RETENTION_DAYS: days(7),
    REDIS_DAYS_WITH_ARCHIVE: days(1),
    KEEP_COMPLETED_JOBS: String(Math.round((1000 * jobs) / FULL_SIZE_JOBS)),
  };
}

/** Submits a night as one batch, and waits until it is stored. False if it was refused for want of room. */
async function runNight(rig: Rig, url: string, body: string): Promise<boolean> {
  const response = await fetch(`${url}/jobs?deliver=batch`, { method: "POST", body });
  const answer = await response.json();
  if (answer.error_code === "overloaded") return false;
  if (!response.ok) throw new Error(answer.error);
  await rig.whenStored();
  await rig.trimEvents();
  return true;
}

/** Runs five nights without an archive, and finds the maxmemory that takes the fifth and refuses the sixth. */
async function sizeRedis(rig: Rig, body: string, options: DrillOptions) {
  // However slow the machine, nothing may expire in these nights.
  const url = await rig.serve({ KEEP_COMPLETED_JOBS: scaledSettings(options).KEEP_COMPLETED_JOBS });
  const used: number[] = [];
  for (let night = 0; night < NIGHTS_HELD; night++) {
    await runNight(rig, url, body);
    used.push(await rig.usedBytes());
  }
  const nightBytes = (used[NIGHTS_HELD - 1] - used[0]) / (NIGHTS_HELD - 1);
  const peaks = Object.entries(await rig.client.hgetall("{calc}:usage")).filter(([field]) => field.startsWith("peak:"));
  const runningBytes = Math.max(...peaks.map(([, bytes]) => Number(bytes)));
  const maxmemory = Math.floor((used[NIGHTS_HELD - 1] + runningBytes) / HIGH_WATER) - 1;
  await rig.client.config("SET", "maxmemory", maxmemory);
  if (await runNight(rig, url, body)) throw new Error("The sixth night was accepted without an archive");
  return { maxmemory, nightBytes, emptyBytes: used[0] - nightBytes };
}

export async function benchDrill(cases: Case[], options: DrillOptions): Promise<void> {
  const { jobs, nightSeconds } = options;
  const body = [...payloads(cases, "Ensemble", jobs)].join("");
  const { maxmemory, nightBytes, emptyBytes } = await withRig((rig) => sizeRedis(rig, body, options));
  console.log(
    `Nights of ${whole(jobs)} Ensemble jobs and ${nightSeconds} s; a night's runs take ${megabytes(nightBytes)}`,
  );
  console.log(
    `  without an archive, a Redis of ${megabytes(maxmemory)} holds ${NIGHTS_HELD} nights and refuses the next`,
  );

  const postgres = await startPostgres();
  try {
    const DATABASE_URL = await postgres.createDatabase();
    await withRig(async (rig) => {
      await rig.client.config("SET", "maxmemory", maxmemory);
      const url = await rig.serve({ ...scaledSettings(options), DATABASE_URL });
      let [mostBytes, lateNights] = [0, 0];
      for (let night = 1; night <= NIGHTS; night++) {
        const endsAt = Date.now() + nightSeconds * 1000;
        if (!(await runNight(rig, url, body))) throw new Error(`Night ${night} was refused`);
        mostBytes = Math.max(mostBytes, await rig.usedBytes());
        if (Date.now() > endsAt) lateNights++;
        await sleep(Math.max(0, endsAt - Date.now()));
      }
      const [{ rows }] = await query(
        DATABASE_URL,
        "SELECT count(*)::int AS rows FROM calc.runs WHERE status = 'completed'",
      );
      const history = await (await fetch(`${url}/predictors/0/history?limit=${NIGHTS}`)).json();
      if (rows !== NIGHTS * jobs || history.runs.length !== NIGHTS) {
        throw new Error(`The archive has ${rows} successes, and a history ${history.runs.length} runs`);
      }
      console.log(
        `  with it, all ${NIGHTS} nights were accepted: ${whole(rows)} rows, and ${history.total} runs in a history`,
      );
      console.log(
        `  after a night, Redis held at most ${((mostBytes - emptyBytes) / nightBytes).toFixed(1)} nights' worth`,
      );
      if (lateNights > 0)
        console.log(`  ${lateNights} nights ran late, which makes the drill easier: raise --night-seconds`);
    });
  } finally {
    await postgres.stop();
  }
}
