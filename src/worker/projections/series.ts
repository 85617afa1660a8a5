// What the current run's plan can tell of one series, beyond its stored figures.
import type { Monthly } from "../../projection/history.ts";
import { StoreError } from "../../queue/errors.ts";
import { readFinishedRun, readProjection } from "../../queue/projections/records.ts";
import type { Store } from "../../queue/store.ts";
import type { ProjectionContext } from "./start.ts";
import { type ModelComparison, newPosition, throwRefusal } from "./tasks.ts";

async function readCurrentPlan(store: Store, name: string): Promise<Buffer> {
  const { run_id } = await readFinishedRun(store, name);
  const plan = await store.redis.hgetBuffer(store.keys.projectionInputs(run_id), "plan");
  if (!plan) throw new StoreError("conflict", "A newer run has just finished. Try again.");
  return plan;
}

/** All of the series' months up to the base month, as in the data. */
export async function readSeriesHistory(
  { store, threads }: ProjectionContext,
  name: string,
  series: string,
): Promise<Monthly> {
  return throwRefusal(await threads.run("seriesHistory", { plan: await readCurrentPlan(store, name), series }));
}

/** Every model's own forecast of the series, after its breaks and outliers, with its backtest error. */
export async function compareModels(
  { store, threads }: ProjectionContext,
  name: string,
  series: string,
): Promise<ModelComparison[]> {
  const [plan, { adjustments }] = await Promise.all([readCurrentPlan(store, name), readProjection(store, name)]);
  return throwRefusal(await threads.run("compareModels", { plan, series, adjustments, position: newPosition() }));
}
