import type { Dataset } from "../datasets/dataset.ts";
import { decimalsOf, roundTo } from "../numerics/round.ts";
import { cleanOutcome, cleanPredictor } from "../pipeline/align/clean.ts";
import { readModel } from "../pipeline/decode/settings.ts";
import { datasetSource } from "../pipeline/decode/sources.ts";
import { isWithinRange } from "../pipeline/fits.ts";
import { errorScore, finalScore, measureErrors } from "../pipeline/scores.ts";
import { BACKTEST_MONTHS } from "../pipeline/windows.ts";
import { Frame } from "./frame.ts";
import type { SearchPart, SearchPlan, SkipReason } from "./schemas.ts";
import { nextSubset, subsetAt } from "./subsets.ts";

const KEPT_BYTES = 64 * 2 ** 20;

function scoreBacktests(frame: Frame, predictions: readonly Float64Array[]): number | SkipReason {
  const windows = [];
  // Longest fit first, as in a request, so that the sums round alike.
  for (let window = predictions.length - 1; window >= 0; window--) {
    const predicted: number[] = [];
    const actual: number[] = [];
    for (let h = 0; h < predictions[window].length; h++) {
      if (!isWithinRange(predictions[window][h])) return "diverged";
      predicted.push(roundTo(predictions[window][h], frame.decimals));
      actual.push(frame.outcome[frame.fits[window] + h]);
    }
    windows.push(measureErrors(actual, predicted));
  }
  return finalScore(errorScore(windows));
}

/** From a set, as positions in `plan.candidates`, to its final_score or the reason it has none. */
type SubsetScorer = (members: readonly number[]) => number | SkipReason;

export function subsetScorer(plan: SearchPlan, dataset: Dataset, frames = new Map<number, Frame>()): SubsetScorer {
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
    const frame = frames.get(firstMonth) ?? new Frame(outcome, firstMonth, decimals);
    frames.set(firstMonth, frame);
    const predictions = plan.model_name === "VAR" ? frame.backtestVar(series) : frame.backtestBvar(series);
    return predictions ? scoreBacktests(frame, predictions) : "redundant";
  };
}

interface Underway {
  readonly dataset: Dataset;
  readonly key: string;
  readonly frames: Map<number, Frame>;
  readonly scoreSubset: SubsetScorer;
}

/** The search that this thread last scored a part of. Weak, so that its memory is freed once the parts stop coming. */
let underway: WeakRef<Underway> | undefined;

/** Goes on with the last part's frames if it can: with many first months, they cost as much as a part's sets. */
function resume(plan: SearchPlan, dataset: Dataset): Underway {
  const key = JSON.stringify([plan.model_name, plan.outcome, plan.ranking_base_date, plan.candidates]);
  const last = underway?.deref();
  if (last?.dataset === dataset && last.key === key) {
    const bytes = [...last.frames.values()].reduce((sum, frame) => sum + frame.bytes, 0);
    if (bytes <= KEPT_BYTES) return last;
  }
  const frames = new Map<number, Frame>();
  return { dataset, key, frames, scoreSubset: subsetScorer(plan, dataset, frames) };
}

/** Scores one part of a plan. Parts need nothing from each other, and any machine with the dataset can run one. */
export function scoreSearchPart(plan: SearchPlan, dataset: Dataset, index: number): SearchPart {
  if (!Number.isInteger(index) || index < 0 || index >= plan.parts) {
    throw new RangeError(`Part ${index} is not one of the search's ${plan.parts}`);
  }
  const search = resume(plan, dataset);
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
  underway = new WeakRef(search);
  return part;
}
