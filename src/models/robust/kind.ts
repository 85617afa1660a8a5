import type { PreparedSeries } from "./prepare.ts";

/**
 * How a series was measured, which decides how its errors grow: a `count` of every job, as in QCEW; a rounded
 * `estimate` from employers' payrolls, as in CES; or a household `survey`, which is mostly sampling noise.
 */
export const DATA_KINDS = ["count", "estimate", "survey"] as const;
export type DataKind = (typeof DATA_KINDS)[number];

/** A survey's monthly changes have at least this standard deviation, and at least this many steps of its rounding. */
const SURVEY_DEVIATION = 0.025;
const SURVEY_STEPS = 2;

/** Whether most values are whole and do not end in 0. Filled and moved months are not rounded, so it asks for most. */
export function isExactCount(values: Float64Array): boolean {
  const recent = values.subarray(-36).filter((value) => value !== 0);
  return recent.filter((value) => Number.isInteger(value) && value % 10 !== 0).length > 0.7 * recent.length;
}

export function kindOf({ isExact, growth, surprises }: PreparedSeries): DataKind {
  if (isExact) return "count";
  const isNoisy = growth.monthlyDeviation > Math.max(SURVEY_DEVIATION, SURVEY_STEPS * surprises.lastGridStep);
  return isNoisy ? "survey" : "estimate";
}
