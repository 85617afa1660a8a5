// Reads a finished run's figures.
import { setImmediate as nextTurn } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { quote } from "../../input/wording.ts";
import type { ProjectedSeries, Projection } from "../../projection/output.ts";
import { StoreError } from "../errors.ts";
import type { Store } from "../store.ts";
import { type Overview, type PackedOutput, SERIES_PER_PAGE, unpack } from "./packing.ts";
import type { ProjectionRun } from "./records.ts";

const CACHED_SERIES = 40_000;
const overviews = new LRUCache<string, Overview>({
  maxSize: CACHED_SERIES,
  sizeCalculation: ({ series }) => series.length,
});

function expired(runId: string): StoreError {
  return new StoreError("not_found", `The figures of run ${runId} have expired.`);
}

async function readField<Value>(store: Store, runId: string, field: string): Promise<Value> {
  const packed = await store.redis.hgetBuffer(store.keys.projectionOutput(runId), field);
  if (!packed) throw expired(runId);
  return unpack(packed);
}

/** The values of the fields `prefix:0`, `prefix:1` and so on. */
export function numberedFields(fields: Record<string, Buffer>, prefix: string): Buffer[] {
  const values: Buffer[] = [];
  while (fields[`${prefix}:${values.length}`]) values.push(fields[`${prefix}:${values.length}`]);
  return values;
}

/** Reads it in one command, so that an adjustment cannot change it halfway. */
export async function readPackedOutput(store: Store, runId: string): Promise<PackedOutput & { version: number }> {
  const fields = await store.redis.hgetallBuffer(store.keys.projectionOutput(runId));
  if (!fields.overview) throw expired(runId);
  return { overview: fields.overview, pages: numberedFields(fields, "page"), version: Number(fields.version) };
}

/** The caller must not change what it gets, since that is cached. */
export async function readOverview(store: Store, run: ProjectionRun): Promise<Overview> {
  const key = `${run.run_id}:${run.adjustments_version}`;
  const overview = overviews.get(key) ?? (await readField<Overview>(store, run.run_id, "overview"));
  overviews.set(key, overview);
  return overview;
}

export async function readProjectedSeries(store: Store, run: ProjectionRun, name: string): Promise<ProjectedSeries> {
  const position = (await readOverview(store, run)).series.findIndex((series) => series.name === name);
  if (position < 0) throw new StoreError("not_found", `The projection has no series ${quote(name)}.`);
  const page = await readField<ProjectedSeries[]>(store, run.run_id, `page:${Math.floor(position / SERIES_PER_PAGE)}`);
  return page[position % SERIES_PER_PAGE];
}

/** The whole projection. It unpacks a page at a time, so that other requests are answered in between. */
export async function readOutput(store: Store, { run_id }: ProjectionRun): Promise<Projection> {
  const { overview, pages } = await readPackedOutput(store, run_id);
  const series: ProjectedSeries[] = [];
  for (const page of pages) {
    series.push(...unpack<ProjectedSeries[]>(page));
    await nextTurn();
  }
  return { ...unpack<Overview>(overview), series };
}
