export interface Score {
  outcome: string | null;
  final_score: number | null;
  status: "completed" | "failed";
}

/** `rank` is the place by `final_score` within the outcome, or null without a score. */
export type Ranked<Entry> = Entry & { rank: number | null };

function byScore(a: Score, b: Score): number {
  if (a.final_score !== null && b.final_score !== null) return b.final_score - a.final_score;
  const tier = (score: Score): number => (score.status === "failed" ? 2 : score.final_score === null ? 1 : 0);
  return tier(a) - tier(b);
}

/** Each outcome's results, best first, with the unscored and then the failed last. Ties keep their order. */
export function rankByOutcome<Entry extends Score>(entries: Iterable<Entry>): Map<string | null, Ranked<Entry>[]> {
  const byOutcome = new Map<string | null, Entry[]>();
  for (const entry of entries) {
    if (!byOutcome.has(entry.outcome)) byOutcome.set(entry.outcome, []);
    byOutcome.get(entry.outcome)?.push(entry);
  }
  const place = (entry: Entry, at: number): Ranked<Entry> => ({
    ...entry,
    rank: entry.final_score === null ? null : at + 1,
  });
  return new Map(Array.from(byOutcome, ([outcome, group]) => [outcome, group.sort(byScore).map(place)]));
}
