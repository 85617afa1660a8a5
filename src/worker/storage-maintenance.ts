import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { archiveProjectionRun } from "../queue/projections/archiving.ts";
import { expireProjectionRuns } from "../queue/projections/retention.ts";
import { archivePage, expireArchivedRuns } from "../queue/storage/archiving.ts";
import { packPage } from "../queue/storage/pack.ts";
import { sweepPage } from "../queue/storage/retention.ts";
import { readStorageStatus } from "../queue/storage/status.ts";
import { dropOldUsage } from "../queue/storage/usage.ts";
import type { Store } from "../queue/store.ts";
import { HEARTBEAT_MS, removeWorker, sendHeartbeat } from "../queue/workers.ts";
import { repeat } from "./repeat.ts";

const REPORT_INTERVAL_MS = 3_600_000;
/** How long a stopping worker goes on archiving. What is left waits in Redis for the next one. */
const STOPPING_MS = 2_000;

/** A worker may have been restarted to change the retention, so its first sweep does not wait for the next one due. */
function createSweeper(store: Store): () => Promise<boolean> {
  let isFirst = true;
  return async () => {
    const hasMore = await sweepPage(store, isFirst);
    isFirst = false;
    return hasMore;
  };
}

/** Logs the room at the start, every hour, and as soon as it runs short or falls further. */
function createReporter(store: Store, log: Logger): () => Promise<void> {
  let last = { at: 0, hadPace: false, warnedOfNights: Infinity };
  return async () => {
    const { room, archive } = await readStorageStatus(store);
    const warnedOfNights = room.needsAttention ? Number(room.nightsLeft) : Infinity;
    const hadPace = room.nightlyBytes > 0;
    const isNews = warnedOfNights < last.warnedOfNights || hadPace !== last.hadPace;
    if (!isNews && Date.now() - last.at < REPORT_INTERVAL_MS) return;
    last = { at: Date.now(), hadPace, warnedOfNights };
    const figures = { nights_left: room.nightsLeft, used_bytes: room.usedBytes, max_bytes: room.maxBytes };
    log[room.needsAttention ? "warn" : "info"](figures, room.summary);
    // With an archive, the archiving step reports its own failures.
    if (archive && !store.archive) {
      log.warn(
        { waiting_runs: archive.waitingRuns },
        "Redis's runs go to an archive, but this worker has no DATABASE_URL",
      );
    }
    await dropOldUsage(store);
  };
}

/** Packs, archives and expires runs, and reports the room left and that this worker is alive. Each step is safe to do twice or to be killed in. */
export function startStorageMaintenance(store: Store, log: Logger): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const context = { log, signal: stopping.signal };
  const { archive } = store;
  const workerId = randomUUID();
  repeat(context, "heartbeat", HEARTBEAT_MS, () => sendHeartbeat(store, workerId));
  repeat(context, "packing", 1_000, () => packPage(store));
  repeat(context, "retention", 2_000, createSweeper(store));
  repeat(context, "room", 10_000, createReporter(store, log));
  repeat(context, "projection retention", 5_000, () => expireProjectionRuns(store));
  if (archive) {
    // Two loops, so that in a backlog one page is read and packed while the database writes another.
    for (const periodMs of [1_000, 1_500]) repeat(context, "archiving", periodMs, () => archivePage(store, archive));
    repeat(context, "projection archiving", 2_000, () => archiveProjectionRun(store, archive));
    repeat(context, "archive retention", 20_000, () => expireArchivedRuns(store));
  }

  return {
    async stop() {
      stopping.abort();
      if (store.redis.status !== "ready") return;
      const deadline = Date.now() + STOPPING_MS;
      const finish = async (): Promise<void> => {
        await removeWorker(store, workerId);
        while (archive && Date.now() < deadline && (await archivePage(store, archive)));
      };
      await Promise.race([finish().catch(() => {}), sleep(STOPPING_MS, undefined, { ref: false })]);
    },
  };
}
