import { setTimeout as sleep } from "node:timers/promises";
import { openBatchResults, type RankedRun } from "../../queue/batches/results.ts";
import { getBatch } from "../../queue/batches/status.ts";
import { isOutage } from "../../queue/errors.ts";
import type { Store } from "../../queue/store.ts";

const FIRST_POLL_MS = 5;
const LONGEST_POLL_MS = 250;

/** All of a batch's runs, or nothing while a job has yet to end. */
async function readEndedBatch(store: Store, batchId: string): Promise<RankedRun[] | undefined> {
  const { pending, total } = await getBatch(store, batchId);
  if (pending > 0) return undefined;
  const runs: RankedRun[] = [];
  for await (const run of await openBatchResults(store, batchId, false)) runs.push(run);
  // A retry may have reopened a job just now.
  return runs.length === total ? runs : undefined;
}

/** Polls until the batch has ended, through any outage of Redis. `whyStop` gives the error that ends the wait early. */
export async function waitForBatch(store: Store, batchId: string, whyStop: () => unknown): Promise<RankedRun[]> {
  for (let pause = FIRST_POLL_MS; ; pause = Math.min(1.3 * pause, LONGEST_POLL_MS)) {
    const runs = await readEndedBatch(store, batchId).catch((error) => {
      if (!isOutage(error)) throw whyStop() ?? error;
    });
    if (runs) return runs;
    const reason = whyStop();
    if (reason) throw reason;
    await sleep(pause);
  }
}
