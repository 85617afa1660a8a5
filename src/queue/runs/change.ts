import { z } from "zod";
import { isFailure } from "../../pipeline/result.ts";
import type { Run } from "./records.ts";

const COMPARED_MONTHS = 12;

export const changeSchema = z
  .object({
    previous_job_id: z.string(),
    previous_base_date: z.number().nullable(),
    final_score: z.number().nullable().describe("This run's final_score less the previous one's"),
    forecast: z.number().nullable().describe("Mean change in the weighted forecast over the first 12 shared months"),
    forecast_percent: z.number().nullable().describe("The same, as a percentage of the previous forecast"),
  })
  .describe("The change since the previous success with the same model and outcome");
export type Change = z.infer<typeof changeSchema>;

/** Forecasts are compared month by calendar month, since the base date may have advanced. */
export function changeBetween(before: Run, after: Run): Change | null {
  const [old, current] = [before.result, after.result];
  if (isFailure(old) || isFailure(current)) return null;
  const oldByMonth = new Map(
    old.predicted_monthCounters.map((month, at) => [month, old.predicted_values_weighted[at]]),
  );
  let [months, oldSum, currentSum] = [0, 0, 0];
  for (const [at, month] of current.predicted_monthCounters.entries()) {
    const oldValue = oldByMonth.get(month);
    if (oldValue === undefined) continue;
    oldSum += oldValue;
    currentSum += current.predicted_values_weighted[at];
    if (++months === COMPARED_MONTHS) break;
  }
  const [oldScore, score] = [before.entry.final_score, after.entry.final_score];
  return {
    previous_job_id: before.entry.job_id,
    previous_base_date: before.entry.base_date,
    final_score: oldScore === null || score === null ? null : score - oldScore,
    forecast: months === 0 ? null : (currentSum - oldSum) / months,
    forecast_percent: oldSum === 0 ? null : (100 * (currentSum - oldSum)) / Math.abs(oldSum),
  };
}
