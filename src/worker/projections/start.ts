import { z } from "zod";
import { quote } from "../../input/wording.ts";
import { projectionOptionsSchema } from "../../projection/inputs.ts";
import { pinDataset, readDatasetBytes, unknownDataset } from "../../queue/datasets.ts";
import { StoreError } from "../../queue/errors.ts";
import { digestOf, nameSchema } from "../../queue/ids.ts";
import { refuseOverwriting } from "../../queue/projections/adjustments.ts";
import {
  findProjection,
  findProjectionRun,
  type KeptOptions,
  type ProjectionRecord,
  type ProjectionRun,
  readProjectionRun,
} from "../../queue/projections/records.ts";
import { queueRun } from "../../queue/projections/steps.ts";
import type { Store } from "../../queue/store.ts";
import type { ThreadPool } from "../thread-pool.ts";
import { throwRefusal } from "./tasks.ts";

/** What the calls in this folder need: Redis, and threads for the steps that would block the event loop. */
export interface ProjectionContext {
  store: Store;
  threads: ThreadPool;
}

/** Whatever is left out stays as the projection has it. An empty list clears a list. */
export const startRequestSchema = projectionOptionsSchema
  .extend({
    dataset: nameSchema.optional().describe("Default: the projection's dataset, or the one with the projection's name"),
    adjustments_version: z.int().optional().describe("The version that `adjustments` replace, if they drop any"),
  })
  .strict();
export type StartRequest = z.infer<typeof startRequestSchema>;

export interface StartOptions {
  /** Starts with the same key make one run between them. */
  idempotencyKey?: string;
  schedule?: string;
}

function keptOptions(stored: KeptOptions | undefined, request: StartRequest): KeptOptions {
  const hierarchy = request.hierarchy ?? stored?.hierarchy;
  return {
    model: request.model ?? stored?.model,
    select: request.select ?? stored?.select,
    exclude: request.exclude ?? stored?.exclude,
    hierarchy: hierarchy?.length ? hierarchy : undefined,
  };
}

async function refuseIfRunning(store: Store, { name, latestRunId }: ProjectionRecord): Promise<void> {
  if ((await findProjectionRun(store, latestRunId))?.state !== "running") return;
  throw new StoreError("conflict", `Projection ${quote(name)} is running. Wait for it, or cancel it.`);
}

/** Gives the run's id, or nothing if somebody changed the projection meanwhile. */
async function tryToStart(
  { store, threads }: ProjectionContext,
  name: string,
  request: StartRequest,
  start: StartOptions,
): Promise<string | undefined> {
  const stored = await findProjection(store, name);
  if (start.idempotencyKey && stored?.lastStart?.key === digestOf(start.idempotencyKey)) return stored.lastStart.runId;
  if (stored) await refuseIfRunning(store, stored);
  const datasetName = request.dataset ?? stored?.dataset ?? name;
  const pin = await pinDataset(store, datasetName);
  const dataset = pin && (await readDatasetBytes(store, pin));
  if (!pin || !dataset) throw unknownDataset(datasetName);

  const kept = keptOptions(stored?.options, request);
  const options = {
    ...kept,
    base_date: request.base_date,
    adjustments: request.adjustments ?? stored?.adjustments,
    skip_past_adjustments: request.skip_past_adjustments || !request.adjustments,
  };
  const planned = throwRefusal(await threads.run("planRun", { dataset, options }));
  // Stored adjustments that this base month skips are kept: a run from an earlier base date needs them.
  const adjustments = request.adjustments ? planned.adjustments : (stored?.adjustments ?? []);
  if (stored) refuseOverwriting(stored, adjustments, request.adjustments_version);
  return queueRun(store, {
    ...planned,
    ...start,
    name,
    pin,
    adjustments,
    options: kept,
    version: stored?.version ?? 0,
  });
}

/**
 * Makes or changes a projection, and starts a run on its dataset's newest version. Bad options are refused here, before
 * anything is stored.
 */
export async function startProjection(
  context: ProjectionContext,
  name: string,
  request: StartRequest = {},
  start: StartOptions = {},
): Promise<ProjectionRun> {
  for (;;) {
    const runId = await tryToStart(context, name, request, start);
    if (runId) return readProjectionRun(context.store, name, runId);
  }
}
