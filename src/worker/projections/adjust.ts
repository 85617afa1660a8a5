// Changes a projection's adjustments, and with them the figures of its current run.
import pLimit from "p-limit";
import type { Adjustment } from "../../projection/inputs.ts";
import { requireCapacity } from "../../queue/capacity.ts";
import { StoreError } from "../../queue/errors.ts";
import {
  type AdjustmentList,
  adjustmentId,
  listAdjustments,
  refuseOverwriting,
  withAdded,
  withRemoved,
} from "../../queue/projections/adjustments.ts";
import { type ProjectionRecord, readFinishedRun, readProjection } from "../../queue/projections/records.ts";
import { readRunInputs, saveOutput } from "../../queue/projections/steps.ts";
import type { ProjectionContext } from "./start.ts";
import { newPosition, throwRefusal } from "./tasks.ts";

/** Gives the new list. `check` gives adjustments their series' real names, and refuses those that cannot apply. */
type Edit = (
  stored: ProjectionRecord,
  check: (adjustments: Adjustment[]) => Promise<Adjustment[]>,
) => Promise<Adjustment[]>;

const MOST_TRIES = 10;

/** Edits that ran side by side would only make each other start again. */
const oneAtATime = pLimit(1);

/** Gives nothing if another edit, or a new run, came first. */
async function tryEdit(
  { store, threads }: ProjectionContext,
  name: string,
  edit: Edit,
): Promise<AdjustmentList | undefined> {
  const stored = await readProjection(store, name);
  if (stored.isChanging) {
    throw new StoreError("conflict", "A run with other settings is in progress. Adjust it when it has finished.");
  }
  const { run_id: runId } = await readFinishedRun(store, name);
  const inputs = await readRunInputs(store, runId);
  if (!inputs) return undefined;
  const adjustments = await edit(stored, async (given) =>
    throwRefusal(await threads.run("checkNewAdjustments", { plan: inputs.plan, adjustments: given })),
  );
  await requireCapacity(store, { bytes: JSON.stringify(adjustments).length, jobs: 0 });
  const finished = throwRefusal(await threads.run("finishRun", { inputs, adjustments, position: newPosition() }));
  const isSaved = await saveOutput(store, { name, runId, version: stored.version }, finished, adjustments);
  return isSaved ? listAdjustments({ adjustments, version: stored.version + 1 }) : undefined;
}

/** The list and the figures are stored together or not at all, so an adjustment that cannot hold changes nothing. */
function applyEdit(context: ProjectionContext, name: string, edit: Edit): Promise<AdjustmentList> {
  return oneAtATime(async () => {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const list = await tryEdit(context, name, edit);
      if (list) return list;
    }
    throw new StoreError("conflict", "Others kept changing the projection, and nothing was saved. Try again.");
  });
}

export function addAdjustments(context: ProjectionContext, name: string, added: Adjustment[]): Promise<AdjustmentList> {
  return applyEdit(context, name, async (stored, check) => withAdded(stored, await check(added)));
}

export function removeAdjustment(context: ProjectionContext, name: string, id: string): Promise<AdjustmentList> {
  return applyEdit(context, name, async (stored) => withRemoved(stored, id));
}

export function replaceAdjustments(
  context: ProjectionContext,
  name: string,
  given: Adjustment[],
  seenVersion?: number,
): Promise<AdjustmentList> {
  return applyEdit(context, name, async (stored, check) => {
    // Those that are stored already may have been passed by the base month since, and stay all the same.
    const known = new Set(stored.adjustments.map(adjustmentId));
    const checked = await check(given.filter((one) => !known.has(adjustmentId(one))));
    const adjustments = given.map((one) => (known.has(adjustmentId(one)) ? one : (checked.shift() as Adjustment)));
    refuseOverwriting(stored, adjustments, seenVersion);
    return adjustments;
  });
}
