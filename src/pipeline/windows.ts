import type { Model } from "../models/model.ts";

/** Months from each backtest's origin to the base date, in the order of the result. */
export const ORIGIN_OFFSETS = [23, 29, 41] as const;

export const BACKTEST_HORIZON = 24;
export const FORECAST_HORIZON = 120;

/** The months at the end of the history that the earliest backtest does not fit. */
export const BACKTEST_MONTHS = Math.max(...ORIGIN_OFFSETS) + 1;

/** The months in each of the four fits to a history, shortest first: the backtests', then the forecast's. */
export function fitLengths(months: number): number[] {
  return [...ORIGIN_OFFSETS.map((offset) => months - offset - 1).reverse(), months];
}

/** The fewest months that a model's backtest is fitted on. */
export function shortestBacktestFit(model: Model, predictorCount: number): number {
  const oneFit = model.monthsNeeded(predictorCount);
  return model.acceptsShortHistory ? Math.max(oneFit, model.monthsNeededToBacktest ?? 0) : oneFit;
}

/** The months fitted in each backtest that a history has room for, in the order of the result. */
export function backtestLengths(model: Model, months: number, predictorCount: number): number[] {
  const fewest = shortestBacktestFit(model, predictorCount);
  return ORIGIN_OFFSETS.map((offset) => months - offset - 1).filter((length) => length >= fewest);
}
