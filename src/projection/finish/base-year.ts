import { mean, valuesFrom } from "../history.ts";
import type { ProjectionPlan } from "../plan/types.ts";
import type { Reconciler } from "../reconcile/least-squares.ts";

/** Beside a filled month's, a published mean's variance is next to nothing. */
const PUBLISHED_VARIANCE = 1e-6;

/**
 * Each series' mean over the base year, in units of the data. Missing months were filled series by series, and need not
 * add up, so the means that rest on any are fitted to the published ones around them.
 */
export function baseYearOf(plan: ProjectionPlan, lastYears: readonly number[][], reconciler: Reconciler): Float64Array {
  const means = Float64Array.from(lastYears, (values) => mean(values) * 10 ** plan.decimals);
  const missing = plan.series.map(
    ({ history }) => valuesFrom(history, plan.baseMonth - 11, 12).filter((value) => value === null).length,
  );
  if (missing.every((count) => count === 0)) return means;
  const variances = means.map((size, at) =>
    missing[at] === 0 ? PUBLISHED_VARIANCE : missing[at] * (1 + Math.abs(size)),
  );
  const fitted = reconciler.solveFree(means, variances);
  return means.map((published, at) => (missing[at] === 0 ? published : fitted[at]));
}
