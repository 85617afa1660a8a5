import { readBacklog } from "../bullmq/backlog.ts";
import { type Capacity, checkCapacity, formatBytes, ORDINARY_REQUEST } from "../capacity.ts";
import type { Store } from "../store.ts";
import { type ArchiveStatus, readArchiveStatus } from "./archive-status.ts";
import { estimateNights } from "./nights-left.ts";
import { DAY_MS, readUsage, USAGE_KINDS } from "./usage.ts";

/** From here on the room is reported as a warning. */
const LOW_NIGHTS = 14;
/** A result on the result queue, between VAR's and Ensemble's. */
const UNCOLLECTED_RESULT_BYTES = 9_000;

export interface Room {
  usedBytes: number;
  /** Redis's maxmemory; 0 for none. */
  maxBytes: number;
  /** What a night adds, before anything expires. */
  nightlyBytes: number;
  /** Nights until submissions are refused. Null if Redis never fills at this pace, or its memory cannot be read. */
  nightsLeft: number | null;
  needsAttention: boolean;
  /** For an operator: the figures, and what to do if room is short. */
  summary: string;
}

export interface StorageStatus {
  room: Room;
  /** Null without an archive. */
  archive: ArchiveStatus | null;
}

/** The room left in Redis and the archive's state. It reads only Redis, so it answers while the archive is down. */
export async function readStorageStatus(store: Store): Promise<StorageStatus> {
  const [capacity, usage, archive, backlog] = await Promise.all([
    checkCapacity(store, ORDINARY_REQUEST),
    readUsage(store),
    readArchiveStatus(store),
    readBacklog(store),
  ]);
  const { usedBytes, maxBytes, machineBytes, uncollectedResults } = capacity;
  const limitBytes = (maxBytes || machineBytes) * store.memoryHighWater;
  const isHeld = archive !== null && archive.state !== "ok" && archive.waitingRuns > 0;
  const uncollectedDays = backlog.oldestResultMs / DAY_MS;
  const estimate = estimateNights({
    ...usage,
    now: Date.now(),
    freeBytes: limitBytes ? limitBytes - usedBytes : Infinity,
    retentionMs: Object.fromEntries(
      Object.entries(USAGE_KINDS).map(([kind, retentionMs]) => [kind, isHeld ? Infinity : retentionMs(store)]),
    ),
    // Results that have waited a day show that nobody collects them.
    otherNightlyBytes:
      uncollectedDays > 1 ? (uncollectedResults * UNCOLLECTED_RESULT_BYTES) / Math.ceil(uncollectedDays) : 0,
  });
  const nightsLeft = capacity.refusal?.cause === "memory" ? 0 : estimate.nights;
  const nightlyBytes = Math.round(estimate.nightlyBytes);
  const needsAttention = nightsLeft !== null && nightsLeft <= LOW_NIGHTS;
  const summary = [
    describeRoom(capacity, nightlyBytes, nightsLeft),
    ...(needsAttention ? [adviceFor(archive, uncollectedDays > 1)] : []),
  ].join(" ");
  return { room: { usedBytes, maxBytes, nightlyBytes, nightsLeft, needsAttention, summary }, archive };
}

function describeRoom(
  { usedBytes, maxBytes, machineBytes }: Capacity,
  nightlyBytes: number,
  nights: number | null,
): string {
  if (!maxBytes && !machineBytes) return "Redis does not report its memory, so the nights of room left are unknown.";
  const limit = maxBytes ? formatBytes(maxBytes) : `its machine's ${formatBytes(machineBytes)} (it has no maxmemory)`;
  const use = `Redis uses ${formatBytes(usedBytes)} of ${limit}`;
  if (nightlyBytes === 0 && nights === null)
    return `${use}. The nights of room left are estimated once runs have finished.`;
  const outlook =
    nights === null
      ? "It has room for any number of nights at this pace, since old runs expire in time."
      : `It has room for ${nights} more ${nights === 1 ? "night" : "nights"} at this pace.`;
  return `${use}, and a night adds about ${formatBytes(nightlyBytes)}. ${outlook}`;
}

function adviceFor(archive: ArchiveStatus | null, hasUncollected: boolean): string {
  if (archive && archive.state !== "ok") return "Bring the archive back, so that Redis can let its runs go.";
  if (hasUncollected) return "Collect the results that wait on the result queue, or submit with deliver=batch.";
  const settings = archive ? "REDIS_DAYS_WITH_ARCHIVE or JOB_RETENTION_DAYS" : "HISTORY_DAYS, set DATABASE_URL";
  return `Give Redis more memory, lower ${settings}, or run "calc-engine purge".`;
}
