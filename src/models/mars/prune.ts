// The backward pass of Friedman (1991), section 3.6.
import type { Hinge, HingeMoments } from "./hinges.ts";
import { regress } from "./regression.ts";

/** Degrees of freedom charged for choosing a knot: earth's `penalty` for an additive model. */
const KNOT_PENALTY = 2;

/** Generalised cross-validation (equations 30 and 32). Two hinges count as one knot. */
export function gcv(rss: number, hingeCount: number, n: number): number {
  const parameters = 1 + hingeCount + (KNOT_PENALTY * hingeCount) / 2;
  return rss / n / (1 - parameters / n) ** 2;
}

/**
 * Deletes the cheapest hinge again and again, and returns the subset with the least GCV.
 * As in earth, the leading hinges of each subset on the way also compete.
 */
export function prune(hinges: readonly Hinge[], moments: HingeMoments): readonly Hinge[] {
  let best: readonly Hinge[] = [];
  let bestGcv = gcv(moments.totalSumOfSquares, 0, moments.n);
  let remaining = hinges;
  while (remaining.length > 0) {
    const { leadingRss, deletionCosts } = regress(remaining, moments);
    for (let count = 1; count <= remaining.length; count++) {
      const score = gcv(leadingRss[count], count, moments.n);
      if (score < bestGcv) {
        best = remaining.slice(0, count);
        bestGcv = score;
      }
    }
    // No smaller subset fits better than this one, or pays less than a single hinge does.
    if (gcv(leadingRss[remaining.length], 1, moments.n) >= bestGcv) break;
    remaining = remaining.toSpliced(deletionCosts.indexOf(Math.min(...deletionCosts)), 1);
  }
  return best;
}
