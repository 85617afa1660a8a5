import { z } from "zod";
import { leaderboardSchema, type SearchPlan } from "../../search/schemas.ts";
import { StoreError } from "../errors.ts";
import { assertReadable, isoTime, optionalIsoTime } from "../format.ts";
import type { DatasetPin } from "../jobs/job-data.ts";
import type { Store } from "../store.ts";

export const searchSummarySchema = z.object({
  search_id: z.string(),
  state: z.enum(["running", "finished", "failed", "cancelled"]),
  dataset: z.object({ name: z.string(), version: z.number() }),
  outcome: z.string(),
  model_name: z.string(),
  total: z.number().describe("Predictor sets in all"),
  done: z.number(),
  progress: z.number().describe("From 0 to 1"),
  seconds_left: z.number().nullable(),
  error: z.string().nullable(),
  created_at: z.string(),
  finished_at: z.string().nullable(),
});
export const searchStatusSchema = searchSummarySchema.extend({ leaderboard: leaderboardSchema.nullable() });
export type SearchSummary = z.infer<typeof searchSummarySchema>;
export type SearchStatus = z.infer<typeof searchStatusSchema>;

export interface SearchRecord {
  plan: SearchPlan;
  pin: DatasetPin;
  status: SearchStatus;
}

export async function findSearch(store: Store, searchId: string): Promise<SearchRecord | undefined> {
  const fields = await store.redis.hgetall(store.keys.search(searchId));
  if (!fields.plan) return undefined;
  assertReadable(fields.format, `Search ${searchId}`);
  const plan: SearchPlan = JSON.parse(fields.plan);
  const pin: DatasetPin = JSON.parse(fields.pin);
  const state = fields.state as SearchSummary["state"];
  const partsDone = Number(fields.partsDone);
  // The clock starts at the first part's end, so that time spent waiting for a worker does not count.
  const msPerPart = partsDone > 1 ? (Date.now() - Number(fields.firstPartAt)) / (partsDone - 1) : null;
  const status: SearchStatus = {
    search_id: searchId,
    state,
    dataset: { name: pin.name, version: pin.version },
    outcome: plan.outcome,
    model_name: plan.model_name,
    total: plan.subsets,
    done: Math.min(partsDone * plan.subsets_per_part, plan.subsets),
    progress: partsDone / plan.parts,
    seconds_left: state === "running" ? msPerPart && Math.ceil(((plan.parts - partsDone) * msPerPart) / 1000) : 0,
    error: fields.error ?? null,
    created_at: isoTime(fields.createdAt),
    finished_at: optionalIsoTime(fields.finishedAt),
    leaderboard: fields.leaderboard ? JSON.parse(fields.leaderboard) : null,
  };
  return { plan, pin, status };
}

export async function getSearch(store: Store, searchId: string): Promise<SearchStatus> {
  const record = await findSearch(store, searchId);
  if (record) return record.status;
  throw new StoreError("not_found", `There is no search ${JSON.stringify(searchId)}, or its record has expired.`);
}

export async function listSearches(store: Store, limit: number): Promise<SearchSummary[]> {
  const ids = await store.redis.lrange(store.keys.searches, 0, limit - 1);
  const records = await Promise.all(ids.map((id) => findSearch(store, id)));
  return records.filter((record) => record !== undefined).map(({ status: { leaderboard: _, ...summary } }) => summary);
}
