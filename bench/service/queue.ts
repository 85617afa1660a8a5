import type { Case } from "../models/requests.ts";
import { type Drain, type Rig, withRig } from "./rig.ts";

const ROUNDS = 3;
const HEAVY_JOBS = 480;

export const whole = (value: number): string => Math.round(value).toLocaleString("en");
export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Base64 lines as PDI sends them, each with a predictor_id of its own. */
export function* payloads(
  cases: Case[],
  model_name: string,
  count: number,
  fields = {},
  firstId = 0,
): Generator<string> {
  for (let id = firstId; id < firstId + count; id++) {
    const request = { ...cases[id % cases.length].request, model_name, predictor_id: id, ...fields };
    yield `${Buffer.from(JSON.stringify(request)).toString("base64")}\n`;
  }
}

export const fill = (rig: Rig, cases: Case[], model: string, count: number): Promise<string> =>
  rig.cli(["submit", "-"], payloads(cases, model, count));

function run(cases: Case[], model: string, count: number, ...drain: Parameters<Rig["drain"]>): Promise<Drain> {
  return withRig(async (rig) => {
    await fill(rig, cases, model, count);
    return rig.drain(...drain);
  });
}

export async function benchThroughput(cases: Case[], jobs: number): Promise<void> {
  const rates = { idle: [] as number[], product: [] as number[] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const kind of ["idle", "product"] as const) rates[kind].push((await run(cases, "VAR", jobs, kind)).perSecond);
  }
  const [idle, product] = [median(rates.idle), median(rates.product)];
  console.log(`${whole(jobs)} VAR jobs, one worker, median of ${ROUNDS} runs`);
  console.log(`  do-nothing BullMQ worker: ${whole(idle)} a second (${rates.idle.map(whole).join("; ")})`);
  console.log(`  with result and history:  ${whole(product)} a second (${rates.product.map(whole).join("; ")})`);
  console.log(`  share: ${whole((100 * product) / idle)}% (target 25%)`);
}

export async function benchScaling(cases: Case[]): Promise<void> {
  const rates: number[] = [];
  for (const workers of [1, 2]) {
    rates.push((await run(cases, "Auto-ARIMA", HEAVY_JOBS, "product", workers, { WORKER_THREADS: "1" })).perSecond);
  }
  console.log(`${HEAVY_JOBS} Auto-ARIMA jobs on single-threaded workers`);
  console.log(
    `  one: ${rates[0].toFixed(1)} a second; two: ${rates[1].toFixed(1)}; ${(rates[1] / rates[0]).toFixed(2)}x (target 1.7x)`,
  );
}

export async function benchVolume(cases: Case[], jobs: number): Promise<void> {
  for (const count of [jobs, 10 * jobs]) {
    await withRig(async (rig) => {
      const empty = await rig.usedBytes();
      const perJob = async (): Promise<string> => whole(((await rig.usedBytes()) - empty) / count);
      await fill(rig, cases, "VAR", count);
      const waiting = await perJob();
      // The dashboard's copies are a fixed number, and no cost of a job.
      const { perSecond, megabytes } = await rig.drain("product", 1, { KEEP_COMPLETED_JOBS: "0" });
      await rig.whenStored();
      const finished = await perJob();
      await rig.cli(["collect"]);
      console.log(`${whole(count)} VAR jobs: ${(1000 / perSecond).toFixed(3)} ms a job`);
      console.log(`  worker's memory through the run, MB: ${megabytes.map(whole).join(" ")} (target: flat, under 400)`);
      console.log(`  Redis bytes a job: ${waiting} waiting, ${finished} finished, ${await perJob()} once collected`);
    });
  }
}
