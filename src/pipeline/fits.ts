import { RequestError } from "../input/errors.ts";
import { describeMonth } from "../input/months.ts";
import { quote } from "../input/wording.ts";
import type { FittedModel, History, Model } from "../models/model.ts";
import { roundHalfEven } from "../numerics/round.ts";
import { fitLengths } from "./windows.ts";

/** Gives the fit to the first `months` of a history, for one of its four `fitLengths`. */
export type Fitter = (months: number) => FittedModel;

export function leadingPart(history: History, months: number): History {
  return {
    firstMonth: history.firstMonth,
    outcome: history.outcome.subarray(0, months),
    predictors: history.predictors.map(({ name, values }) => ({ name, values: values.subarray(0, months) })),
  };
}

export function fitterFor(model: Model, history: History): Fitter {
  if (!model.fitNested) return (months) => model.fit(leadingPart(history, months));
  const lengths = fitLengths(history.outcome.length);
  const fits = model.fitNested(lengths.map((months) => leadingPart(history, months)));
  return (months) => fits[lengths.indexOf(months)];
}

export function isWithinRange(value: number): boolean {
  return Math.abs(value) <= 2 ** 53;
}

/** Rounds predictions that start at `firstMonth`, and refuses those that whole numbers cannot hold. */
export function roundPredictions(values: Float64Array, outcome: string, firstMonth: number): number[] {
  const rounded: number[] = [];
  for (let h = 0; h < values.length; h++) {
    if (!isWithinRange(values[h])) {
      throw new RequestError(
        "diverged",
        `The forecast of ${quote(outcome)} from ${describeMonth(firstMonth)} is not finite or is beyond 2^53 by ${describeMonth(firstMonth + h)}: the fitted model is explosive. Use fewer predictors, a longer history or another model, such as Ensemble.`,
      );
    }
    rounded.push(roundHalfEven(values[h]));
  }
  return rounded;
}
