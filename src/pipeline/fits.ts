import { RequestError } from "../input/errors.ts";
import { describeMonth } from "../input/months.ts";
import { quote } from "../input/wording.ts";
import type { FittedModel, History, Model } from "../models/model.ts";
import { roundTo } from "../numerics/round.ts";
import type { ForecastInputs } from "./decode/index.ts";
import { backtestLengths } from "./windows.ts";

/** A model's fits to one history: one for each backtest, and one to all of it. */
export interface Fits {
  readonly history: History;
  /** The months in each backtest's fit, in the order of the result. */
  readonly backtestLengths: readonly number[];
  /** The fit to the first `months`: one of `backtestLengths`, or the whole history. */
  fitTo(months: number): FittedModel;
}

export function leadingPart(history: History, months: number): History {
  return {
    firstMonth: history.firstMonth,
    outcome: history.outcome.subarray(0, months),
    predictors: history.predictors.map(({ name, values }) => ({ name, values: values.subarray(0, months) })),
    decimals: history.decimals,
  };
}

/** Nothing is fitted until a fit is asked for. */
export function fitsOf(model: Model, history: History): Fits {
  const backtests = backtestLengths(model, history.outcome.length, history.predictors.length);
  const lengths = [...backtests.toReversed(), history.outcome.length];
  let nested: FittedModel[] | undefined;
  function fitTo(months: number): FittedModel {
    if (!model.fitNested) return model.fit(leadingPart(history, months));
    nested ??= model.fitNested(lengths.map((length) => leadingPart(history, length)));
    return nested[lengths.indexOf(months)];
  }
  return { history, backtestLengths: backtests, fitTo };
}

export function isWithinRange(value: number): boolean {
  return Math.abs(value) <= 2 ** 53;
}

/** Rounds predictions that start at `firstMonth`, and refuses those that whole numbers cannot hold. */
export function roundPredictions(
  values: Float64Array,
  { model, outcome, decimals }: ForecastInputs,
  firstMonth: number,
): number[] {
  const rounded: number[] = [];
  for (let h = 0; h < values.length; h++) {
    if (!isWithinRange(values[h])) {
      throw new RequestError(
        "diverged",
        `The ${model.name} forecast of ${quote(outcome.name)} from ${describeMonth(firstMonth)} is not finite or is beyond 2^53 by ${describeMonth(firstMonth + h)}: the fitted model is explosive. Look for a mistyped month, or use ${model.usesPredictors ? "fewer predictors, " : ""}a longer history or another model, such as Ensemble.`,
      );
    }
    rounded.push(roundTo(values[h], decimals));
  }
  return rounded;
}
