// The steps of a run in Redis: it starts, its parts are forecast, and it gets its figures or stops without them.
import type { Adjustment } from "../../projection/inputs.ts";
import { ALLOCATION_FACTOR, requireCapacity } from "../capacity.ts";
import { StoreError } from "../errors.ts";
import { digestOf, newId } from "../ids.ts";
import type { DatasetPin } from "../jobs/job-data.ts";
import { defineScript, readLua } from "../script.ts";
import { USAGE_LUA } from "../storage/usage.ts";
import type { Store } from "../store.ts";
import { PROJECTIONS_LUA } from "./lua.ts";
import { numberedFields } from "./output.ts";
import { type PackedOutput, toBuffer } from "./packing.ts";
import type { KeptOptions, RunSummary } from "./records.ts";

const MAX_PROJECTIONS = 1_000;
/** What a series comes to take, packed: its plan, its own forecast and its figures. */
const SERIES_BYTES = 6_000;

export interface ProjectionJobData {
  format: number;
  run: string;
  part: number;
}

export interface PlannedRun {
  plan: Uint8Array;
  /** The series to forecast, in lists that each make one job. */
  parts: Uint8Array[];
  total: number;
  adjustments: Adjustment[];
}

export interface NewRun extends PlannedRun {
  name: string;
  pin: DatasetPin;
  options: KeptOptions;
  /** The projection's version when it was read, or 0 for a new one. */
  version: number;
  schedule?: string;
  idempotencyKey?: string;
}

const start = defineScript<"started" | "changed" | "too many">(
  "start-projection",
  PROJECTIONS_LUA + readLua("./start-run.lua", import.meta.url),
);

/** Gives the run's id, or nothing if the projection has changed or been started since it was read. */
export async function queueRun(store: Store, run: NewRun): Promise<string | undefined> {
  const { name, pin, total, version, idempotencyKey } = run;
  await requireCapacity(store, { bytes: total * SERIES_BYTES, jobs: 0 });
  const id = newId("p");
  const key = idempotencyKey ? digestOf(idempotencyKey) : undefined;
  const facts = { version, total, key, datasetVersion: pin.version, maxProjections: MAX_PROJECTIONS };
  const [factsJson, options, adjustments] = [facts, run.options, run.adjustments].map((one) => JSON.stringify(one));
  const packed = [run.plan, ...run.parts].map(toBuffer);
  const reply = await start(store, name, id, factsJson, pin.name, options, adjustments, run.schedule ?? "", ...packed);
  if (reply === "too many") {
    throw new StoreError("conflict", `There are ${MAX_PROJECTIONS} projections, the most allowed. Delete one.`);
  }
  return reply === "started" ? id : undefined;
}

/** Null once the part has been forecast. */
export function readPartTasks(store: Store, runId: string, part: number): Promise<Buffer | null> {
  return store.redis.hgetBuffer(store.keys.projectionInputs(runId), `tasks:${part}`);
}

const addPart = defineScript<null>(
  "add-projection-part",
  `${PROJECTIONS_LUA}
  local id, part, count, forecasts = unpack(ARGV)
  -- Only the first worker to finish the part counts it. The deletion also lets a full Redis take the writes.
  if call("HDEL", inputsKey(id), "tasks:" .. part) == 0 then return end
  call("HSET", inputsKey(id), "forecasts:" .. part, forecasts)
  call("HINCRBY", projectionRunKey(id), "done", count)`,
);

export interface ForecastPart {
  count: number;
  forecasts: Uint8Array;
}

export async function savePart(store: Store, runId: string, part: number, done: ForecastPart): Promise<void> {
  await addPart(store, runId, part, done.count, toBuffer(done.forecasts));
}

export interface RunInputs {
  plan: Uint8Array;
  /** The parts' forecasts. */
  forecasts: Uint8Array[];
  /** The forecasts that breaks and outliers declared since then have made necessary. */
  refits?: Uint8Array;
  /** What revisions are measured from. It is kept here, since the run before may expire. */
  previous?: Uint8Array;
}

/** Nothing if the run has stopped, or a newer one has finished. */
export async function readRunInputs(store: Store, runId: string): Promise<RunInputs | undefined> {
  const fields = await store.redis.hgetallBuffer(store.keys.projectionInputs(runId));
  const { plan, refits, previous } = fields;
  return plan && { plan, refits, previous, forecasts: numberedFields(fields, "forecasts") };
}

export interface FinishedRun extends PackedOutput, Required<Pick<RunInputs, "refits" | "previous">> {
  summary: RunSummary;
}

const save = defineScript<number>(
  "save-projection",
  `${PROJECTIONS_LUA}${USAGE_LUA}
  local ALLOCATION_FACTOR = ${ALLOCATION_FACTOR}
  ${readLua("./save-output.lua", import.meta.url)}`,
);

/**
 * Stores a running run's figures or, with `edited` adjustments, the current run's new ones. False if the projection is
 * no longer at `version`, so that the figures lack somebody's edit.
 */
export async function saveOutput(
  store: Store,
  { name, runId, version }: { name: string; runId: string; version: number },
  { summary, previous, refits, overview, pages }: FinishedRun,
  edited?: Adjustment[],
): Promise<boolean> {
  const texts = [edited ? JSON.stringify(edited) : "", JSON.stringify(summary)];
  const packed = [previous, refits, overview, ...pages].map(toBuffer);
  return (await save(store, name, runId, version, ...texts, ...packed)) === 1;
}

const stop = defineScript<null>("stop-projection", `${PROJECTIONS_LUA} stopRun(unpack(ARGV))`);

export async function failRun(store: Store, runId: string, reason: string): Promise<void> {
  await stop(store, runId, "failed", reason);
}

export async function cancelRun(store: Store, runId: string): Promise<void> {
  await stop(store, runId, "cancelled");
}

const failAbandoned = defineScript<null>(
  "fail-abandoned-projections",
  `${PROJECTIONS_LUA}
  if countUnfinished(projectionParts) > 0 then return end
  for _, id in ipairs(call("SMEMBERS", running)) do stopRun(id, "failed", ARGV[1]) end`,
);

/** A run that is running although its queue is empty has had parts removed, and would otherwise never end. */
export async function failAbandonedProjections(store: Store): Promise<void> {
  await failAbandoned(store, "Parts of the run were removed from the queue. Start it again.");
}
