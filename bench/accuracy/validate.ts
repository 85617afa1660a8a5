// Measures Ensemble on series and years that its weights never saw, by fitting them again without each period:
//
//   npx tsx bench/accuracy/validate.ts [FILE...]
import { Command } from "commander";
import { fitEnsemble } from "../../src/models/ensemble/index.ts";
import { WEIGHT_RULES } from "../../src/models/ensemble/rules.ts";
import type { WeightRules } from "../../src/models/ensemble/weights.ts";
import { etsModel } from "../../src/models/ets/index.ts";
import { type Case, SCORED_MONTHS } from "./cases.ts";
import { DEFAULT_FILES, drawFromFiles } from "./datasets.ts";
import { coverage, mean, SCORED_SPAN, scaledError } from "./scores.ts";
import { isClearOf, isSetAsideSeries, PERIOD_YEARS, periodOf } from "./split.ts";
import { markdown, percent } from "./tables.ts";
import { drawExamples, fitWeightRules } from "./weight-fit.ts";

/** One case's errors over that of ETS, with the period's own weights and with the product's. */
interface Score {
  readonly unseen: number;
  readonly shipped: number;
  readonly inside80: number;
  readonly inside95: number;
}

function score(testCase: Case, rules: WeightRules): Score {
  const { history } = testCase;
  const [unseen, shipped] = [rules, WEIGHT_RULES].map((each) => fitEnsemble(history, each));
  const [unseenError, shippedError, etsError] = [unseen, shipped, etsModel.fit(history)].map((fitted) =>
    scaledError(testCase, fitted.predict(SCORED_MONTHS), SCORED_SPAN),
  );
  const bands = unseen.bands(SCORED_MONTHS);
  return {
    unseen: unseenError / etsError,
    shipped: shippedError / etsError,
    inside80: coverage(testCase, bands, 80, SCORED_SPAN),
    inside95: coverage(testCase, bands, 95, SCORED_SPAN),
  };
}

function row(label: string, scores: readonly Score[]): (string | number)[] {
  const over = (figure: (score: Score) => number): number => mean(scores.map(figure));
  const ratio = (key: "unseen" | "shipped"): string =>
    `${Math.exp(over((each) => Math.log(each[key]))).toFixed(2)} (${percent(over((each) => Number(each[key] < 1)))})`;
  const inside = `${percent(over(({ inside80 }) => inside80))}, ${percent(over(({ inside95 }) => inside95))}`;
  return [label, scores.length, ratio("unseen"), ratio("shipped"), inside];
}

function validate(files: readonly string[]): void {
  const examples = drawExamples(files);
  const cases = drawFromFiles(files, { count: 6000, seed: 3, accepts: isSetAsideSeries });
  const periods = [...new Set(cases.map(({ baseDate }) => periodOf(baseDate)))].sort((a, b) => a - b);
  const scores = periods.map((period) => {
    const clear = examples.filter(({ baseDate }) => isClearOf(period, baseDate));
    if (clear.length === 0) throw new Error(`No case is clear of the period from ${period}. Use longer series.`);
    const rules = fitWeightRules(clear);
    return cases.filter(({ baseDate }) => periodOf(baseDate) === period).map((testCase) => score(testCase, rules));
  });
  const rows = periods.map((period, i) => row(`${period}-${period + PERIOD_YEARS - 1}`, scores[i]));
  const header = ["Base dates", "Count", "Fitted without them", "As shipped", "Inside the bands"];
  console.log(`Ensemble's error over that of ETS\n\n${markdown(header, [row("All", scores.flat()), ...rows])}`);
}

const command = new Command("bench/accuracy/validate.ts")
  .argument("[files...]", "datasets, in any layout that an upload may have", DEFAULT_FILES)
  .parse();
try {
  validate(command.processedArgs[0]);
} catch (error) {
  command.error((error as Error).message);
}
