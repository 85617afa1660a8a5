import { z } from "zod";
import { isFailure, type LegacyResult, type Result } from "../../pipeline/result.ts";
import { indexChunks } from "../chunks.ts";
import { isUnavailable } from "../errors.ts";
import type { Store } from "../store.ts";
import type { HistoryPlace, HistoryRange } from "./archive.ts";
import { type Change, changeBetween } from "./change.ts";
import { unpackRun } from "./packing/index.ts";
import { parseRun, type Run, type RunEntry, readRunEntries, readRuns } from "./records.ts";

export const predictorIdSchema = z
  .string()
  .regex(/^-?\d+(\.0+)?$/, "must be an integer")
  .transform(Number)
  .pipe(z.int());

export const historyQuerySchema = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(50).describe("Runs a page"),
  cursor: z.string().regex(/^\d+$/, "must be a next_cursor").optional().describe("The page before's next_cursor"),
});
export type HistoryQuery = z.infer<typeof historyQuerySchema>;

export interface HistoryRun extends RunEntry {
  result: Result | LegacyResult;
  error: string | null;
  change: Change | null;
}

export interface HistoryPage {
  predictor_id: number;
  total: number;
  runs: HistoryRun[];
  next_cursor: string | null;
  /** Present if the archive is down, and the page has only the runs that Redis holds. */
  warning?: string;
}

/** A run from the archive comes with its place, and one from Redis is read when it is needed. */
type Place = HistoryPlace & { packed?: Buffer };
type PlacedRun = Run & { endedAt: number };

const ENTRIES_AT_ONCE = 50;

/** A predictor_id repeats across models and outcomes, and a run is compared only with one of the same two. */
const kindOf = (entry: RunEntry): string => JSON.stringify([entry.model_name, entry.outcome]);

/** Newest first. A cursor, unlike an offset, stays right while new runs arrive. */
export async function readHistory(store: Store, predictorId: number, query: HistoryQuery): Promise<HistoryPage> {
  const inRedis = await readPlaces(store, predictorId);
  try {
    return await readPage(store, predictorId, inRedis, query);
  } catch (error) {
    if (!isUnavailable(error)) throw error;
    const page = await readPage({ ...store, archive: undefined }, predictorId, inRedis, query);
    // An empty page would say that there are no runs.
    if (page.runs.length === 0) throw error;
    return { ...page, warning: "The archive is not available, so older runs may be missing. Try again later." };
  }
}

async function readPlaces(store: Store, predictorId: number): Promise<Place[]> {
  const oldest = store.archive ? 0 : (Date.now() - store.historyRetentionMs) * 1000;
  const reply = await store.redis.zrevrangebyscore(store.keys.history(predictorId), "+inf", oldest, "WITHSCORES");
  return Array.from({ length: reply.length / 2 }, (_, at) => ({
    id: reply[2 * at],
    endedAt: Number(reply[2 * at + 1]),
  }));
}

async function readPage(
  store: Store,
  predictorId: number,
  inRedis: Place[],
  query: HistoryQuery,
): Promise<HistoryPage> {
  const before = Math.min(Number(query.cursor ?? Infinity), Number.MAX_SAFE_INTEGER);
  // Where both have a job, Redis has its latest run.
  const range = { predictorId, before, except: inRedis.map(({ id }) => id) };
  const archived = (await store.archive?.readHistory(range, query.limit + 1)) ?? { total: 0, runs: [] };
  const places: Place[] = [...inRedis.filter(({ endedAt }) => endedAt < before), ...archived.runs];
  places.sort((a, b) => b.endedAt - a.endedAt);
  const older = places.splice(query.limit);
  const page = await readPlaced(store, places);
  const last = places.at(-1)?.endedAt ?? before;
  const previous = await latestSuccesses(store, page, older, { ...range, before: last });

  const runs = page.toReversed().map((run): HistoryRun => {
    const { entry, output, result } = run;
    if (isFailure(result)) return { ...entry, result: output, error: result.error, change: null };
    const earlier = previous.get(kindOf(entry));
    previous.set(kindOf(entry), run);
    return { ...entry, result: output, error: null, change: earlier ? changeBetween(earlier, run) : null };
  });
  return {
    predictor_id: predictorId,
    total: inRedis.length + archived.total,
    runs: runs.reverse(),
    next_cursor: older.length > 0 ? String(last) : null,
  };
}

async function readPlaced(store: Store, places: Place[]): Promise<PlacedRun[]> {
  const ids = places.filter(({ packed }) => !packed).map(({ id }) => id);
  const read = (await readRuns(store, ids)).values();
  return places.flatMap(({ packed, endedAt }) => {
    const run = packed ? parseRun(unpackRun(packed)) : read.next().value;
    return run ? [{ ...run, endedAt }] : [];
  });
}

/** For each kind of success on the page, the newest one before the page. */
async function latestSuccesses(
  store: Store,
  page: Run[],
  older: Place[],
  range: HistoryRange,
): Promise<Map<string, PlacedRun>> {
  if (older.length === 0) return new Map();
  const successes = page.map(({ entry }) => entry).filter(({ status }) => status === "completed");
  const wanted = new Map(successes.map((entry) => [kindOf(entry), entry]));
  const archived = await Promise.all(
    Array.from(wanted.values(), (entry) => store.archive?.readLatestSuccess(range, entry.model_name, entry.outcome)),
  );
  const candidates: Place[] = archived.filter((run) => run !== undefined);

  const inRedis = older.filter(({ packed }) => !packed);
  for (const indices of indexChunks(inRedis.length, ENTRIES_AT_ONCE)) {
    if (wanted.size === 0) break;
    const ids = indices.map((index) => inRedis[index].id);
    for (const [at, entry] of (await readRunEntries(store, ids)).entries()) {
      if (entry?.status === "completed" && wanted.delete(kindOf(entry))) candidates.push(inRedis[indices[at]]);
    }
  }
  // Oldest first, so that the newer of two of a kind stays in the map.
  candidates.sort((a, b) => a.endedAt - b.endedAt);
  return new Map((await readPlaced(store, candidates)).map((run) => [kindOf(run.entry), run]));
}
