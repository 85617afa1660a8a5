import type { Dataset } from "../datasets/dataset.ts";
import { RequestError } from "../input/errors.ts";
import { describeMonth } from "../input/months.ts";
import { plural, quote } from "../input/wording.ts";
import { cleanPredictor } from "../pipeline/align/clean.ts";
import { align } from "../pipeline/align/index.ts";
import { evaluate } from "../pipeline/calculate.ts";
import { readModel } from "../pipeline/decode/settings.ts";
import { datasetSource } from "../pipeline/decode/sources.ts";
import { isFailure, type Result, type Warning } from "../pipeline/result.ts";
import { SEARCH_LIMITS, type SearchPlan, type SearchRequest, searchRequestSchema } from "./schemas.ts";
import { countSubsets } from "./subsets.ts";

const LISTED_WARNINGS = 50;
const PART_MICROSECONDS = 500_000;

type Ranking = Pick<SearchPlan, "model_name" | "outcome" | "ranking_base_date">;

/** The result of the plain request that a set's score stands for. */
export function plainResult(ranking: Ranking, dataset: Dataset, predictors: readonly string[]): Result {
  const { model_name, outcome, ranking_base_date: base_date } = ranking;
  const request = { model_name, outcome, predictors, base_date, predictor_id: 0, long_term_growth_rate: 0 };
  return evaluate(request, { dataset: () => dataset }).result;
}

function parseRequest(request: unknown): SearchRequest {
  const parsed = searchRequestSchema.safeParse(request);
  if (parsed.success) return parsed.data;
  const [{ code, path, message }] = parsed.error.issues;
  const field = path.length > 0 ? path.join(".") : "The search";
  throw new RequestError(code === "too_big" ? "too_large" : "invalid_request", `${field} is not valid. ${message}.`);
}

function baselineScore(ranking: Ranking, dataset: Dataset, holdout: number): number {
  const context = `The search holds out ${plural(holdout, "month")} and ranks at ${describeMonth(ranking.ranking_base_date)}.`;
  const result = plainResult(ranking, dataset, []);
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

/** Keeps the candidates that a request could use as its only predictor, at the ranking date and at the base date. */
function screen(names: readonly string[], ranking: Ranking, baseDate: number, dataset: Dataset) {
  const source = datasetSource(dataset);
  const model = readModel({ model_name: ranking.model_name });
  const rankingDate = ranking.ranking_base_date;
  const outcome = source.outcome(ranking.outcome, rankingDate);
  const warnings: Warning[] = [];

  const candidates = [...new Set(names)].filter((name) => {
    const current = source.predictor(name, baseDate);
    const notes: Warning[] = [];
    let cause: string | undefined;
    try {
      cleanPredictor(current, baseDate);
      align(
        { model, outcome, predictors: [source.predictor(name, rankingDate)], baseDate: rankingDate, decimals: 0 },
        notes,
      );
      cause = notes.find(({ code }) => code === "predictor_dropped")?.message;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      cause = error.message;
    }
    if (name === ranking.outcome) cause = "It is the outcome itself.";
    if (cause)
      warnings.push({ code: "predictor_dropped", message: `Candidate ${quote(name)} was set aside. ${cause}` });
    return !cause;
  });
  const unlisted = warnings.splice(LISTED_WARNINGS).length;
  if (unlisted > 0)
    warnings.push({ code: "predictor_dropped", message: `So were ${plural(unlisted, "more candidate")}.` });
  return { candidates, warnings };
}

/** A rough cost of one set, from measurements. It only sizes the parts. */
function microsecondsPerSet(model: SearchPlan["model_name"], predictors: number): number {
  const cube = (predictors + 1) ** 3;
  return model === "VAR" ? 22 + 0.35 * cube : 50 + 0.45 * cube;
}

/** Checks a search, sets unusable candidates aside and divides the sets into parts. Throws `RequestError`. */
export function planSearch(request: unknown, dataset: Dataset): SearchPlan {
  const { outcome, model_name, holdout_months, top, ...search } = parseRequest(request);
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
  const { candidates, warnings } = screen(names, ranking, baseDate, dataset);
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
