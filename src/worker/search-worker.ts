import { type Job, UnrecoverableError } from "bullmq";
import type { QueueWorker } from "../queue/bullmq/worker.ts";
import { messageOf } from "../queue/errors.ts";
import { QUEUE_NAMES } from "../queue/keys.ts";
import { findSearch } from "../queue/searches/records.ts";
import { completeSearch, failSearch, recordSearchPart, type SearchJobData } from "../queue/searches/steps.ts";
import type { WorkerContext } from "./options.ts";
import { createQueueWorker, grantRetry } from "./queue-worker.ts";
import { ShutdownError } from "./thread-pool.ts";

/** Scores the parts of predictor searches on the heavy threads. Whoever records the last part makes the leaderboard. */
export function createSearchWorker(context: WorkerContext): QueueWorker<SearchJobData> {
  const { store, options, heavy, datasets, log } = context;

  async function scorePart({ data: { search: searchId, part }, stalledCounter }: Job<SearchJobData>): Promise<void> {
    const search = await findSearch(store, searchId);
    if (search?.status.state !== "running") return;
    if (stalledCounter > options.maxStalls) throw new UnrecoverableError(`It lost its worker ${stalledCounter} times`);
    const dataset = await datasets(search.pin);
    if (!dataset) throw new UnrecoverableError("Its version of the dataset has expired");
    const { plan } = search;
    const parts = await recordSearchPart(store, searchId, await heavy.run("searchPart", { plan, dataset, part }));
    if (!parts) return;
    await completeSearch(store, searchId, await heavy.run("leaderboard", { plan, dataset, parts }));
    log.info({ search_id: searchId }, "search finished");
  }

  async function runPart(job: Job<SearchJobData>): Promise<void> {
    try {
      await scorePart(job);
    } catch (error) {
      const isFinal = error instanceof UnrecoverableError || !grantRetry(job, options);
      if (isFinal && !(error instanceof ShutdownError)) {
        log.warn({ search_id: job.data.search, reason: messageOf(error) }, "search failed");
        await failSearch(store, job.data.search, `A part of the search failed: ${messageOf(error)}. Start it again.`);
      }
      throw error;
    }
  }

  return createQueueWorker(context, QUEUE_NAMES.searches, runPart, { concurrency: options.threads });
}
