import type { Case } from "../models/requests.ts";
import { payloads, whole } from "./queue.ts";
import { type Rig, withRig } from "./rig.ts";

export interface RunShape {
  model: string;
  /** The legacy format with its backtests, which is the largest result. */
  legacy: boolean;
  /** A request a call, as PDI sends them. Each is then a batch, with a record of its own. */
  singly: boolean;
}

const WARM_UP_JOBS = 30;

/** Gives a function that measures what a finished run leaves in Redis. Every job has a predictor_id of its own. */
export async function prepareSizes(
  rig: Rig,
  cases: Case[],
): Promise<(shape: RunShape, jobs: number) => Promise<number>> {
  // The dashboard's copies are a fixed number, and no cost of a job.
  const url = await rig.serve({ KEEP_COMPLETED_JOBS: "0" });
  let sent = 0;

  async function usedAfter({ model, legacy, singly }: RunShape, jobs: number): Promise<number> {
    const lines = [
      ...payloads(cases, model, jobs, legacy ? { output_format: "legacy", keep_backtest: true } : {}, sent),
    ];
    sent += jobs;
    for (const body of singly ? lines : [lines.join("")]) {
      const response = await fetch(`${url}/jobs`, { method: "POST", body });
      const answer = await response.text();
      if (!response.ok) throw new Error(answer);
    }
    await rig.whenStored();
    await rig.cli(["collect"]);
    await rig.trimEvents();
    return rig.usedBytes();
  }

  // Redis allocates for each script and each command when it is first used.
  await usedAfter({ model: "VAR", legacy: false, singly: false }, WARM_UP_JOBS);
  await usedAfter({ model: "VAR", legacy: false, singly: true }, WARM_UP_JOBS);
  return async (shape, jobs) => {
    // From empty, since the table of keys grows by doubling and would otherwise charge one shape for the earlier ones.
    await rig.client.flushall();
    const before = await rig.usedBytes();
    return ((await usedAfter(shape, jobs)) - before) / jobs;
  };
}

export async function benchSize(cases: Case[], jobs: number): Promise<void> {
  console.log(`Redis bytes a finished run, over ${whole(jobs)} jobs (targets: VAR 2,500, Ensemble 4,000)`);
  await withRig(async (rig) => {
    const measure = await prepareSizes(rig, cases);
    for (const model of ["VAR", "Ensemble"]) {
      for (const legacy of [false, true]) {
        const batched = await measure({ model, legacy, singly: false }, jobs);
        const single = await measure({ model, legacy, singly: true }, jobs);
        console.log(
          `  ${model}${legacy ? ", legacy" : ""}: ${whole(batched)} in a batch, ${whole(single)} sent singly`,
        );
      }
    }
  });
}
