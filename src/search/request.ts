import type { Dataset } from "../datasets/dataset.ts";
import { evaluate } from "../pipeline/calculate.ts";
import type { Result } from "../pipeline/result.ts";
import type { SearchPlan } from "./schemas.ts";

/** What the requests of all sets in a search have in common. */
export type RankingSettings = Pick<SearchPlan, "model_name" | "outcome" | "ranking_base_date">;

/** The result of an ordinary request with these predictors at the ranking date. A set's score is this result's. */
export function resultOfSet(settings: RankingSettings, dataset: Dataset, predictors: readonly string[]): Result {
  const { model_name, outcome, ranking_base_date: base_date } = settings;
  const request = { model_name, outcome, predictors, base_date, predictor_id: 0, long_term_growth_rate: 0 };
  return evaluate(request, { dataset: () => dataset }).result;
}
