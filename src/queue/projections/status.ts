import { z } from "zod";
import type { Store } from "../store.ts";
import {
  findProjection,
  findProjectionRun,
  type ProjectionRecord,
  type ProjectionRun,
  projectionRunSchema,
  readProjection,
} from "./records.ts";

export const projectionStatusSchema = z.object({
  name: z.string(),
  dataset: z.string(),
  model: z.string().nullable().describe("null for the default"),
  select: z.array(z.string()),
  exclude: z.array(z.string()),
  hierarchy_rows: z.number().describe("0 if the families are found from names and history"),
  adjustments: z.number(),
  adjustments_version: z.number(),
  latest_run: projectionRunSchema.nullable(),
  current_run: projectionRunSchema.nullable().describe("The newest finished run"),
});
export type ProjectionStatus = z.infer<typeof projectionStatusSchema>;

async function statusOf(store: Store, record: ProjectionRecord): Promise<ProjectionStatus> {
  const { name, dataset, options, adjustments, version, latestRunId, currentRunId } = record;
  const [latest, current] = await Promise.all(
    [latestRunId, currentRunId].map((id) => (id ? findProjectionRun(store, id) : undefined)),
  );
  return {
    name,
    dataset,
    model: options.model ?? null,
    select: options.select ?? [],
    exclude: options.exclude ?? [],
    hierarchy_rows: options.hierarchy?.length ?? 0,
    adjustments: adjustments.length,
    adjustments_version: version,
    latest_run: latest ?? null,
    // The run may have finished since the record was read.
    current_run: (latest?.state === "finished" ? latest : current) ?? null,
  };
}

export async function getProjection(store: Store, name: string): Promise<ProjectionStatus> {
  return statusOf(store, await readProjection(store, name));
}

export async function listProjections(store: Store): Promise<ProjectionStatus[]> {
  const names = (await store.redis.smembers(store.keys.projections)).sort();
  const records = await Promise.all(names.map((name) => findProjection(store, name)));
  return Promise.all(records.flatMap((record) => (record ? [statusOf(store, record)] : [])));
}

/** The runs that Redis still has, newest first. */
export async function listProjectionRuns(store: Store, name: string, limit: number): Promise<ProjectionRun[]> {
  await readProjection(store, name);
  const ids = await store.redis.lrange(store.keys.projectionRuns(name), 0, limit - 1);
  return (await Promise.all(ids.map((id) => findProjectionRun(store, id)))).filter((run) => run !== undefined);
}
