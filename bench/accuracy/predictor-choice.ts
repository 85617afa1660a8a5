// Whether `final_score` picks out the predictor sets that go on to forecast well.
import { type Case, seededRandom } from "./cases.ts";
import { markdown, ratioCell } from "./markdown.ts";
import type { Runner } from "./run.ts";
import { geometricMean, mean, rankCorrelation, SCORED_SPAN, scaledError } from "./scores.ts";

const MODELS = ["VAR", "BVAR", "Ensemble"];
const SETS_COMPARED = 10;
const FEWEST_SETS = 4;

/** How the scores of one case's predictor sets bore out. */
interface Choice {
  /** Between the score and later accuracy: 1 if the score ranks the sets rightly, 0 if it tells nothing. */
  readonly correlation: number;
  /** The later error of the top-scored set, over that of the average set and over that of no predictors. */
  readonly overAverage: number;
  readonly overNone: number;
}

function compareSets(model: string, testCase: Case, seed: number, run: Runner): Choice[] {
  const tryWith = (predictors: Case["history"]["predictors"]): { score: number; error: number }[] => {
    const answer = run(model, { ...testCase, history: { ...testCase.history, predictors } });
    if (typeof answer?.finalScore !== "number") return [];
    return [{ score: answer.finalScore, error: scaledError(testCase, answer.forecast, SCORED_SPAN) }];
  };
  const random = seededRandom(seed);
  const sets = Array.from({ length: SETS_COMPARED }, () => testCase.drawPredictors(random));
  const tried = sets.filter(({ length }) => length > 0).flatMap(tryWith);
  const [none] = tryWith([]);
  if (!none || tried.length < FEWEST_SETS) return [];
  const top = tried.reduce((best, set) => (set.score > best.score ? set : best));
  const errors = tried.map(({ error }) => error);
  const correlation = -rankCorrelation(
    tried.map(({ score }) => score),
    errors,
  );
  return [{ correlation, overAverage: top.error / geometricMean(errors), overNone: top.error / none.error }];
}

export function predictorChoiceTable(cases: readonly Case[], run: Runner): string {
  const rows = MODELS.map((model) => {
    const choices = cases.flatMap((testCase, i) => compareSets(model, testCase, i, run));
    return [
      model,
      choices.length,
      choices.length > 0 ? mean(choices.map(({ correlation }) => correlation)).toFixed(2) : "-",
      ratioCell(choices.map(({ overAverage }) => overAverage)),
      ratioCell(choices.map(({ overNone }) => overNone)),
    ];
  });
  return markdown(["Model", "Cases", "Rank correlation", "Top set / average set", "Top set / no predictors"], rows);
}
