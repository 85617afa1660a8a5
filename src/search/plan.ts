import type { Dataset } from "../datasets/dataset.ts";
import { resolveName } from "../datasets/lookup.ts";
import { RequestError } from "../input/errors.ts";
import { describeMonth } from "../input/months.ts";
import { plural, quote } from "../input/wording.ts";
import { datasetSource } from "../pipeline/decode/sources.ts";
import { isFailure } from "../pipeline/result.ts";
import { usableCandidates } from "./candidates.ts";
import { type RankingSettings, resultOfSet } from "./request.ts";
import { SEARCH_LIMITS, type SearchPlan, type SearchRequest, searchRequestSchema } from "./schemas.ts";
import { countSubsets } from "./subsets.ts";

/** The work in one part: short enough to show progress and to lose little in a crash. */
const PART_MICROSECONDS = 500_000;

function parseRequest(request: unknown): SearchRequest {
  const parsed = searchRequestSchema.safeParse(request);
  if (parsed.success) return parsed.data;
  const [{ code, path, message }] = parsed.error.issues;
  const field = path.length > 0 ? path.join(".") : "The search";
  throw new RequestError(code === "too_big" ? "too_large" : "invalid_request", `${field} is not valid. ${message}.`);
}

/** The final_score of the model without predictors. If it has none, no set has. */
function baselineScore(ranking: RankingSettings, dataset: Dataset, holdout: number): number {
  const context = `The search holds out ${plural(holdout, "month")} and ranks at ${describeMonth(ranking.ranking_base_date)}.`;
  const result = resultOfSet(ranking, dataset, []);
  if (isFailure(result)) {
    const code =
      result.error_code === "too_short" || result.error_code === "diverged" ? result.error_code : "invalid_request";
    throw new RequestError(code, `${context} ${result.error} Or change holdout_months.`);
  }
  if (result.diagnostics.final_score !== null) return result.diagnostics.final_score;
  throw new RequestError(
    "invalid_request",
    `${context} Outcome ${quote(ranking.outcome)} is flat in a backtest there, so no set has a final_score. Choose another base_date or outcome.`,
  );
}

/** A rough cost of one set, from measurements. It only sizes the parts. */
function microsecondsPerSet(model: SearchPlan["model_name"], predictors: number): number {
  const cube = (predictors + 1) ** 3;
  return model === "VAR" ? 22 + 0.35 * cube : 50 + 0.45 * cube;
}

/** Checks a search, leaves out unusable candidates and divides the sets into parts. Throws `RequestError`. */
export function planSearch(request: unknown, dataset: Dataset): SearchPlan {
  const { model_name, holdout_months, top, ...search } = parseRequest(request);
  const outcome = resolveName(dataset, search.outcome);
  const source = datasetSource(dataset);
  const lastMonth = source.defaultBaseDate(outcome);
  const baseDate = search.base_date ?? lastMonth;
  const ranking = { model_name, outcome, ranking_base_date: baseDate - holdout_months };
  if (baseDate > lastMonth) {
    throw new RequestError(
      "invalid_request",
      `Outcome ${quote(outcome)} ends at ${describeMonth(lastMonth)}, before base_date ${describeMonth(baseDate)}. Leave base_date out, or choose an earlier one.`,
    );
  }
  const baseline_score = baselineScore(ranking, dataset, holdout_months);

  const names = search.candidates ?? [...dataset.keys()].filter((name) => name !== outcome);
  if (names.length > SEARCH_LIMITS.candidates) {
    throw new RequestError(
      "too_large",
      `The dataset has ${names.length} other series, and a search takes ${SEARCH_LIMITS.candidates}. List the candidates.`,
    );
  }
  const { candidates, warnings } = usableCandidates(names, ranking, baseDate, dataset);
  if (candidates.length === 0) {
    const cause = warnings[0]?.message ?? "The dataset has no other series.";
    throw new RequestError("invalid_request", `No candidate is usable. ${cause}`);
  }

  const largest = Math.min(search.max_predictors, candidates.length);
  const subsets = countSubsets(candidates.length, largest);
  if (subsets > SEARCH_LIMITS.subsets) {
    throw new RequestError(
      "too_large",
      `${candidates.length} candidates give ${subsets} sets of up to ${largest}, and the limit is ${SEARCH_LIMITS.subsets}. List fewer candidates, or lower max_predictors.`,
    );
  }
  const subsetsPerPart = Math.ceil(
    subsets / Math.ceil((subsets * microsecondsPerSet(model_name, largest)) / PART_MICROSECONDS),
  );
  return {
    dataset: search.dataset,
    ...ranking,
    max_predictors: largest,
    base_date: baseDate,
    holdout_months,
    candidates,
    subsets,
    warnings,
    top,
    parts: Math.ceil(subsets / subsetsPerPart),
    subsets_per_part: subsetsPerPart,
    baseline_score,
  };
}
