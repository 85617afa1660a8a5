import { RequestError } from "../../input/errors.ts";
import { describeMonth } from "../../input/months.ts";
import { plural, quote } from "../../input/wording.ts";
import type { Model } from "../../models/model.ts";
import { listModels } from "../../models/registry.ts";
import { guardModel } from "../guard.ts";
import type { Warning } from "../result.ts";
import { BACKTEST_MONTHS, backtestLengths, ORIGIN_OFFSETS, shortestBacktestFit } from "../windows.ts";
import type { CleanSeries } from "./gaps.ts";
import { describeCut } from "./warnings.ts";

/** No model runs on less: the bands that the pipeline derives need two years. */
const SHORTEST_HISTORY = 24;

/** The series that starts last, and so limits the history. */
export function latestStarter(series: readonly CleanSeries[]): CleanSeries {
  return series.reduce((latest, one) => (one.firstMonth > latest.firstMonth ? one : latest));
}

/** The months up to the base date that a model needs. `series[0]` is the outcome, which ends there. */
function monthsRequired(model: Model, series: readonly CleanSeries[]): number {
  const oneFit = model.monthsNeeded(series.length - 1);
  if (!model.acceptsShortHistory) return oneFit + BACKTEST_MONTHS;
  return (
    Math.max(oneFit, SHORTEST_HISTORY) + series[0].lastMonth - Math.min(...series.map(({ lastMonth }) => lastMonth))
  );
}

function sharedMonths(series: readonly CleanSeries[]): number {
  return series[0].lastMonth - latestStarter(series).firstMonth + 1;
}

function wouldRun(model: Model, series: readonly CleanSeries[]): boolean {
  const used = model.usesPredictors ? series : series.slice(0, 1);
  try {
    return sharedMonths(used) >= monthsRequired(guardModel(model), used);
  } catch (error) {
    // A faulty plug-in must not fail a request for another model.
    if (error instanceof RequestError) return false;
    throw error;
  }
}

function describeLimit(series: readonly CleanSeries[]): string {
  const limiting = latestStarter(series);
  const cause = limiting.cut ? describeCut(limiting.cut.gap) : `starts at ${describeMonth(limiting.firstMonth)}`;
  return `${limiting === series[0] ? "outcome" : "predictor"} ${quote(limiting.name)} ${cause}`;
}

function tooShort(model: Model, series: readonly CleanSeries[], extraModels?: readonly Model[]): RequestError {
  const baseDate = series[0].lastMonth;
  const needed = monthsRequired(model, series);
  const predictorCount = series.length - 1;
  const subject = model.usesPredictors ? `${model.name} with ${plural(predictorCount, "predictor")}` : model.name;
  const others = listModels(extraModels).filter((other) => wouldRun(other, series));
  const alternative =
    others.length > 0
      ? `${others.map(({ name }) => name).join(", ")} would run on this history.`
      : "No model runs on so few months.";
  return new RequestError(
    "too_short",
    `${subject} needs ${needed} months up to base_date ${describeMonth(baseDate)}${model.acceptsShortHistory ? "" : ", backtests included,"} and has ${sharedMonths(series)}: ${describeLimit(series)}. Send every month from ${describeMonth(baseDate - needed + 1)}${predictorCount > 0 ? ", or use fewer predictors" : ""}. ${alternative}`,
  );
}

/** Refuses a history that is too short for the model, and warns of one that is too short for some backtests. */
export function checkLength(
  model: Model,
  series: readonly CleanSeries[],
  warnings: Warning[],
  extraModels?: readonly Model[],
): void {
  const months = sharedMonths(series);
  if (months < monthsRequired(model, series)) throw tooShort(model, series, extraModels);
  const predictorCount = series.length - 1;
  const backtests = backtestLengths(model, months, predictorCount).length;
  if (backtests === ORIGIN_OFFSETS.length) return;
  warnings.push({
    code: "short_history",
    message: `The history has only ${months} months: ${describeLimit(series)}. That is enough for ${backtests} of ${model.name}'s ${ORIGIN_OFFSETS.length} backtests, which need ${shortestBacktestFit(model, predictorCount) + BACKTEST_MONTHS} months in all. The forecast is less sure than usual, and scores are null or rest on fewer backtests.`,
  });
}
