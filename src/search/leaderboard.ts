import type { Dataset } from "../datasets/dataset.ts";
import { datasetSource } from "../pipeline/decode/sources.ts";
import { isFailure } from "../pipeline/result.ts";
import { figure, measureErrors } from "../pipeline/scores.ts";
import { resultOfSet } from "./request.ts";
import {
  FINAL_SCORE_NOTE,
  type Leaderboard,
  type LeaderboardEntry,
  type SearchPart,
  type SearchPlan,
} from "./schemas.ts";

/**
 * Forecasts from the ranking date with one set of predictors, and measures the error on the held-out months that have
 * a value. `baselineRmse` is left out for the model without predictors, which is its own baseline.
 */
function testOnHoldout(
  plan: SearchPlan,
  dataset: Dataset,
  predictors: string[],
  score: number,
  baselineRmse?: number | null,
): LeaderboardEntry {
  const result = resultOfSet(plan, dataset, predictors);
  const entry = { predictors, final_score: score };
  if (isFailure(result)) {
    return { ...entry, holdout: { rmse: null, mape: null, relative_rmse: null }, warnings: [], error: result.error };
  }
  const { firstMonth, values } = datasetSource(dataset).outcome(plan.outcome, plan.base_date);
  const heldOut = [...values.subarray(plan.ranking_base_date + 1 - firstMonth)];
  const predicted = result.predicted_values_unweighted.slice(0, heldOut.length);
  const isObserved = (_: number, h: number): boolean => !Number.isNaN(heldOut[h]);
  const { rmse, mape } = measureErrors(heldOut.filter(isObserved), predicted.filter(isObserved));
  const relative = rmse / (baselineRmse === undefined ? rmse : (baselineRmse ?? Number.NaN));
  return {
    ...entry,
    holdout: { rmse: figure(rmse), mape: figure(mape), relative_rmse: figure(relative) },
    warnings: result.warnings,
  };
}

/** Merges all the parts, in any order, into a leaderboard. Of sets with equal scores the smaller comes first. */
export function finishSearch(plan: SearchPlan, dataset: Dataset, parts: readonly SearchPart[]): Leaderboard {
  const byIndex = new Map(parts.map((part) => [part.index, part]));
  const ordered = Array.from({ length: plan.parts }, (_, index) => {
    const part = byIndex.get(index);
    if (!part) throw new RangeError(`Part ${index} of the search's ${plan.parts} is missing`);
    return part;
  });
  const total = (count: (part: SearchPart) => number): number => ordered.reduce((sum, part) => sum + count(part), 0);

  const baseline = testOnHoldout(plan, dataset, [], plan.baseline_score);
  const winners = ordered
    .flatMap((part) => part.best)
    .sort((a, b) => b.score - a.score)
    .slice(0, plan.top)
    .map(({ members, score }, at) => {
      const predictors = members.map((member) => plan.candidates[member]);
      return { rank: at + 1, ...testOnHoldout(plan, dataset, predictors, score, baseline.holdout.rmse) };
    });

  const { top: _top, parts: _parts, subsets_per_part: _perPart, baseline_score: _score, ...settings } = plan;
  return {
    ...settings,
    note: FINAL_SCORE_NOTE,
    scored: total((part) => part.scored),
    above_baseline: total((part) => part.above_baseline),
    skipped: {
      redundant: total((part) => part.skipped.redundant),
      too_short: total((part) => part.skipped.too_short),
      diverged: total((part) => part.skipped.diverged),
    },
    baseline,
    winners,
  };
}
