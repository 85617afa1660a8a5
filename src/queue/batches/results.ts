import { rankByOutcome } from "../../pipeline/ranking.ts";
import { indexChunks } from "../chunks.ts";
import { StoreError } from "../errors.ts";
import { jobIdOf } from "../ids.ts";
import { type Run, type RunEntry, readRunEntries, readRuns } from "../runs/records.ts";
import type { Store } from "../store.ts";
import { type BatchStatus, getBatch, readBatch } from "./status.ts";

export interface RankedRun extends Run {
  /** The place by `final_score` within the outcome, where ranking was asked for and the run has a score. */
  rank: number | null;
}

export interface Standing {
  job_id: string;
  rank: number | null;
}

type Score = Pick<RunEntry, "job_id" | "final_score" | "status" | "outcome">;

async function jobIdsOf(store: Store, batchId: string): Promise<string[]> {
  const { enqueued } = await readBatch(store, batchId);
  return Array.from({ length: Number(enqueued) }, (_, index) => jobIdOf(batchId, index));
}

/** The ended jobs by outcome, best first, with the unscored and then the failed last. */
export async function rankBatch(store: Store, batchId: string): Promise<Map<string | null, (Standing & Score)[]>> {
  const ids = await jobIdsOf(store, batchId);
  const scores: Score[] = [];
  for (const indices of indexChunks(ids.length, 1000)) {
    for (const entry of await readRunEntries(
      store,
      indices.map((index) => ids[index]),
    )) {
      if (!entry) continue;
      const { job_id, final_score, status, outcome } = entry;
      scores.push({ job_id, final_score, status, outcome });
    }
  }
  return rankByOutcome(scores);
}

export async function* readStandings(store: Store, standings: Standing[]): AsyncGenerator<RankedRun> {
  for (const indices of indexChunks(standings.length)) {
    const runs = await readRuns(
      store,
      indices.map((index) => standings[index].job_id),
    );
    for (const [at, run] of runs.entries()) {
      if (run && !run.reopened) yield { ...run, rank: standings[indices[at]].rank };
    }
  }
}

/** Gives the runs, and then throws if a finished batch had more, so that a short download cannot pass for a whole one. */
async function* requireAll(
  store: Store,
  batch: BatchStatus,
  runs: AsyncIterable<RankedRun>,
): AsyncGenerator<RankedRun> {
  const { batch_id, pending, total, finished_at } = batch;
  let missing = total;
  for await (const run of runs) {
    missing--;
    yield run;
  }
  // A retry may have reopened some of the jobs since the batch was read.
  if (pending > 0 || missing === 0 || (await getBatch(store, batch_id)).finished_at !== finished_at) return;
  const cause = store.archive ? "have expired" : "have expired, or are in an archive that DATABASE_URL does not name";
  throw new StoreError("not_found", `${missing} of the ${total} results of batch ${batch_id} ${cause}.`);
}

/** The results so far, in input order or ranked. An unknown batch is refused before the first of them. */
export async function openBatchResults(
  store: Store,
  batchId: string,
  ranked: boolean,
): Promise<AsyncIterable<RankedRun>> {
  const batch = await getBatch(store, batchId);
  const standings = ranked
    ? [...(await rankBatch(store, batchId)).values()].flat()
    : (await jobIdsOf(store, batchId)).map((job_id) => ({ job_id, rank: null }));
  return requireAll(store, batch, readStandings(store, standings));
}
