import { z } from "zod";
import { isFailure, type LegacyResult, type Result } from "../../pipeline/result.ts";
import { indexChunks } from "../chunks.ts";
import type { Store } from "../store.ts";
import { type Change, changeBetween } from "./change.ts";
import { type Run, type RunEntry, readRun, readRunEntry } from "./records.ts";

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
}

/** A predictor_id repeats across models and outcomes, and only like compares with like. */
const kindOf = (entry: RunEntry): string => JSON.stringify([entry.model_name, entry.outcome]);

/** Newest first. A cursor, unlike an offset, stays right while new runs arrive. */
export async function readHistory(store: Store, predictorId: number, query: HistoryQuery): Promise<HistoryPage> {
  const key = store.keys.history(predictorId);
  const oldest = (Date.now() - store.historyRetentionMs) * 1000;
  const newest = query.cursor ? `(${query.cursor}` : "+inf";
  const [total, ids] = await Promise.all([
    store.redis.zcount(key, oldest, "+inf"),
    store.redis.zrevrangebyscore(key, newest, oldest),
  ]);
  const [pageIds, olderIds] = [ids.slice(0, query.limit), ids.slice(query.limit)];
  const page = (await Promise.all(pageIds.map((id) => readRun(store, id)))).filter((run) => run !== undefined);
  const previous = await latestSuccesses(store, olderIds, page);

  const runs = page.toReversed().map((run): HistoryRun => {
    const { entry, output, result } = run;
    if (isFailure(result)) return { ...entry, result: output, error: result.error, change: null };
    const before = previous.get(kindOf(entry));
    previous.set(kindOf(entry), run);
    return { ...entry, result: output, error: null, change: before ? changeBetween(before, run) : null };
  });
  const lastScore = olderIds.length > 0 ? await store.redis.zscore(key, pageIds[pageIds.length - 1]) : null;
  return {
    predictor_id: predictorId,
    total,
    runs: runs.reverse(),
    next_cursor: lastScore && String(Number(lastScore)),
  };
}

/** The newest success among `ids` of each kind that the page has. */
async function latestSuccesses(store: Store, ids: string[], page: Run[]): Promise<Map<string, Run>> {
  const wanted = new Set(page.filter((run) => run.entry.status === "completed").map((run) => kindOf(run.entry)));
  const found = new Map<string, Run>();
  for (const indices of indexChunks(ids.length, 50)) {
    if (wanted.size === 0) break;
    const entries = await Promise.all(indices.map((index) => readRunEntry(store, ids[index])));
    for (const [at, entry] of entries.entries()) {
      if (entry?.status !== "completed" || !wanted.delete(kindOf(entry))) continue;
      const run = await readRun(store, ids[indices[at]]);
      if (run) found.set(kindOf(entry), run);
    }
  }
  return found;
}
