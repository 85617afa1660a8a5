import type { Dataset } from "../datasets/dataset.ts";
import { decimalsOf, roundTo } from "../numerics/round.ts";
import { cleanOutcome, cleanPredictor } from "../pipeline/align/clean.ts";
import { readModel } from "../pipeline/decode/settings.ts";
import { datasetSource } from "../pipeline/decode/sources.ts";
import { isWithinRange } from "../pipeline/fits.ts";
import { errorScore, finalScore, measureErrors } from "../pipeline/scores.ts";
import { BACKTEST_MONTHS } from "../pipeline/windows.ts";
import { Backtester } from "./backtester.ts";
import type { SearchPart, SearchPlan, SkipReason } from "./schemas.ts";
import { nextSubset, subsetAt } from "./subsets.ts";

const CACHE_BYTES = 64 * 2 ** 20;

function scoreBacktests(backtester: Backtester, predictions: readonly Float64Array[]): number | SkipReason {
  const windows = [];
  // A request takes the longest fit first. The same order gives the same floating-point sums.
  for (let window = predictions.length - 1; window >= 0; window--) {
    const predicted: number[] = [];
    const actual: number[] = [];
    for (let h = 0; h < predictions[window].length; h++) {
      if (!isWithinRange(predictions[window][h])) return "diverged";
      predicted.push(roundTo(predictions[window][h], backtester.decimals));
      actual.push(backtester.outcome[backtester.fitLengths[window] + h]);
    }
    windows.push(measureErrors(actual, predicted));
  }
  return finalScore(errorScore(windows));
}

/** From a set, as positions in `plan.candidates`, to its final_score or the reason it has none. */
type SubsetScorer = (members: readonly number[]) => number | SkipReason;

/** `backtesters` holds one for each month in which a set's shared history starts, and is filled as sets need them. */
export function subsetScorer(
  plan: SearchPlan,
  dataset: Dataset,
  backtesters = new Map<number, Backtester>(),
): SubsetScorer {
  const baseDate = plan.ranking_base_date;
  const model = readModel({ model_name: plan.model_name });
  const source = datasetSource(dataset);
  const published = source.outcome(plan.outcome, baseDate);
  const decimals = decimalsOf(published.values);
  const outcome = cleanOutcome(published, baseDate);
  const candidates = plan.candidates.map((name) => cleanPredictor(source.predictor(name, baseDate), baseDate));

  return (members) => {
    const series = [outcome, ...members.map((member) => candidates[member])];
    const firstMonth = series.reduce((latest, one) => Math.max(latest, one.firstMonth), outcome.firstMonth);
    if (baseDate - firstMonth + 1 < model.monthsNeeded(members.length) + BACKTEST_MONTHS) return "too_short";
    const backtester = backtesters.get(firstMonth) ?? new Backtester(outcome, firstMonth, decimals);
    backtesters.set(firstMonth, backtester);
    const predictions = plan.model_name === "VAR" ? backtester.backtestVar(series) : backtester.backtestBvar(series);
    return predictions ? scoreBacktests(backtester, predictions) : "redundant";
  };
}

interface CachedSearch {
  readonly dataset: Dataset;
  readonly key: string;
  readonly backtesters: Map<number, Backtester>;
  readonly scoreSubset: SubsetScorer;
}

/** The last search that this thread worked on. The weak reference lets its memory go when no more parts arrive. */
let lastSearch: WeakRef<CachedSearch> | undefined;

/** Reuses the last part's caches if it was of the same search. Filling them can cost as much as scoring a part. */
function cachedSearch(plan: SearchPlan, dataset: Dataset): CachedSearch {
  const key = JSON.stringify([plan.model_name, plan.outcome, plan.ranking_base_date, plan.candidates]);
  const last = lastSearch?.deref();
  if (last?.dataset === dataset && last.key === key) {
    const bytes = [...last.backtesters.values()].reduce((sum, backtester) => sum + backtester.bytes, 0);
    if (bytes <= CACHE_BYTES) return last;
  }
  const backtesters = new Map<number, Backtester>();
  return { dataset, key, backtesters, scoreSubset: subsetScorer(plan, dataset, backtesters) };
}

/** Scores one part of a plan. Parts need nothing from each other, and any machine with the dataset can run one. */
export function scoreSearchPart(plan: SearchPlan, dataset: Dataset, index: number): SearchPart {
  if (!Number.isInteger(index) || index < 0 || index >= plan.parts) {
    throw new RangeError(`Part ${index} is not one of the search's ${plan.parts}`);
  }
  const search = cachedSearch(plan, dataset);
  const part: SearchPart = {
    index,
    scored: 0,
    above_baseline: 0,
    skipped: { redundant: 0, too_short: 0, diverged: 0 },
    best: [],
  };
  const { best } = part;
  const first = index * plan.subsets_per_part;
  const end = Math.min(plan.subsets, first + plan.subsets_per_part);

  let members = subsetAt(plan.candidates.length, first);
  for (let position = first; position < end; position++, members = nextSubset(plan.candidates.length, members)) {
    const score = search.scoreSubset(members);
    if (typeof score === "string") {
      part.skipped[score]++;
      continue;
    }
    part.scored++;
    if (score > plan.baseline_score) part.above_baseline++;
    if (best.length === plan.top && score <= best[plan.top - 1].score) continue;
    best.splice(best.findLastIndex((other) => other.score >= score) + 1, 0, { members, score });
    best.splice(plan.top);
  }
  lastSearch = new WeakRef(search);
  return part;
}
