import { DAY_MS, HOUR_MS, PACE_DAYS, type Usage } from "./usage.ts";

/** Room for longer than this counts as room for ever. */
const HORIZON_NIGHTS = 3650;

export interface RoomFacts {
  now: number;
  /** What may still be used before submissions are refused. */
  freeBytes: number;
  hours: Usage[];
  purgedAt: number;
  /** By kind of usage. Infinity for what does not expire. */
  retentionMs: Record<string, number>;
  /** What else piles up each night and never expires. */
  otherNightlyBytes: number;
}

/** The last 24 hours' bytes, or the daily mean of the last week if that is more. */
function nightlyBytesOf(hours: Usage[], now: number): number {
  const sumSince = (days: number): number =>
    hours.reduce((sum, { time, bytes }) => (time > now - days * DAY_MS ? sum + bytes : sum), 0);
  const first = Math.min(...hours.map(({ time }) => time));
  const daysSeen = Math.min(PACE_DAYS, Math.max(1, Math.ceil((now - first) / DAY_MS)));
  return Math.max(sumSince(1), sumSince(PACE_DAYS) / daysSeen);
}

/**
 * Plays the coming nights through: each adds what recent ones did, and needs the room that the largest recent
 * submission did while it runs, and old runs expire. `nights` is null if Redis never fills.
 */
export function estimateNights(facts: RoomFacts): { nights: number | null; nightlyBytes: number } {
  const { now, hours, purgedAt } = facts;
  const freed = new Float64Array(HORIZON_NIGHTS + 1);
  let nightlyBytes = facts.otherNightlyBytes;
  for (const [kind, retentionMs] of Object.entries(facts.retentionMs)) {
    const ofKind = hours.filter((usage) => usage.kind === kind);
    const nightly = nightlyBytesOf(ofKind, now);
    nightlyBytes += nightly;
    for (const { time, bytes } of ofKind) {
      const night = Math.ceil((time + HOUR_MS + retentionMs - now) / DAY_MS);
      if (time >= purgedAt && night > 0 && night <= HORIZON_NIGHTS) freed[night] += bytes;
    }
    for (let night = Math.ceil(retentionMs / DAY_MS) + 1; night <= HORIZON_NIGHTS; night++) freed[night] += nightly;
  }
  const recentPeaks = hours.filter(({ kind, time }) => kind === "peak" && time > now - PACE_DAYS * DAY_MS);
  let free = facts.freeBytes - Math.max(0, ...recentPeaks.map(({ bytes }) => bytes));
  for (let night = 1; night <= HORIZON_NIGHTS; night++) {
    free += freed[night] - nightlyBytes;
    if (free < 0) return { nights: night - 1, nightlyBytes };
  }
  return { nights: null, nightlyBytes };
}
