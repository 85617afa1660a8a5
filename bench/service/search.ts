import { setTimeout as sleep } from "node:timers/promises";
import { syntheticRequest } from "../../test/models/synthetic.ts";
import { timeReference, whyNoReference } from "../models/reference.ts";
import { withRig } from "./rig.ts";

const CANDIDATES = 30;
const LARGEST_SET = 4;
const MONTHS = 300;
const REFERENCE_REQUESTS = 800;
const WORKER_START_MS = 3_000;

/** Times the whole command, from its start to the leaderboard, on one single-threaded worker. */
export async function benchSearch(reference: string): Promise<void> {
  const request = { ...syntheticRequest("VAR", { seed: 1, months: MONTHS, predictors: CANDIDATES }), outcome: "y" };
  console.log(`Every set of up to ${LARGEST_SET} from ${CANDIDATES} candidates, ${MONTHS} months, one thread`);
  await withRig(async (rig) => {
    await rig.cli(["dataset", "upload", "pool", "-"], [JSON.stringify(request)]);
    rig.startWorker("product", { WORKER_THREADS: "1" });
    await sleep(WORKER_START_MS);
    for (const model of ["VAR", "BVAR"]) {
      const startedAt = performance.now();
      const flags = ["--max-predictors", `${LARGEST_SET}`, "--model", model, "--wait"];
      const { leaderboard } = JSON.parse(await rig.cli(["search", "start", "pool", request.outcome, ...flags]));
      console.log(`  ${model}: ${leaderboard.scored} sets in ${((performance.now() - startedAt) / 1000).toFixed(1)} s`);
    }
  });

  const obstacle = whyNoReference(reference);
  if (obstacle) return console.log(`  ${obstacle}, so R is not timed.`);
  const requests = Array.from({ length: REFERENCE_REQUESTS }, (_, at) => {
    const predictors = [0, 7, 13, 22].map((step) => request.predictors[(at + step) % CANDIDATES]);
    const only = (byName: Record<string, unknown>) =>
      Object.fromEntries(predictors.map((name) => [name, byName[name]]));
    const series = {
      predictor_values: only(request.predictor_values),
      predictor_monthCounters: only(request.predictor_monthCounters),
    };
    return JSON.stringify({ ...request, predictors, ...series });
  });
  const seconds = (timeReference(reference, requests, false) * REFERENCE_REQUESTS) / 1000;
  console.log(`  R: ${REFERENCE_REQUESTS} VAR sets of ${LARGEST_SET} in ${seconds.toFixed(1)} s (the target)`);
}
