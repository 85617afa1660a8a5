import { ensembleModel } from "../models/ensemble/index.ts";
import type { Bands, FittedModel, History } from "../models/model.ts";
import { clamp } from "../numerics/order-statistics.ts";
import { roundTo } from "../numerics/round.ts";

export interface IntervalInputs {
  fitted: Pick<FittedModel, "bands">;
  history: History;
  /** The rounded unweighted forecast. */
  forecast: readonly number[];
  backtests: readonly { predicted: readonly number[]; actual: readonly number[] }[];
}

/** How much the distance from the Ensemble's forecast, and the backtests' error, widen a derived band. */
const DISTANCE_WEIGHTS = { lower_80: 1.2, upper_80: 1.2, lower_95: 1.45, upper_95: 1.45 };
const BACKTEST_WEIGHT = 0.2;
/** As a share of the level, so that a few flat months still get a band. */
const LEAST_MONTHLY_CHANGE = 0.01;

/** The mean absolute error of the best window. The others may hold a shock that says little of the model. */
function backtestError(backtests: IntervalInputs["backtests"]): number {
  const errors = backtests.map(
    ({ predicted, actual }) =>
      actual.reduce((sum, value, h) => sum + Math.abs(value - predicted[h]), 0) / actual.length,
  );
  return errors.length === 0 ? 0 : Math.min(...errors);
}

/** Stands in for Ensemble when a plug-in forecasts from fewer months than Ensemble needs. The errors are taken as normal. */
function randomWalk(values: Float64Array): Required<Pick<FittedModel, "predict" | "bands">> {
  const last = values[values.length - 1];
  let squares = 0;
  for (let t = 1; t < values.length; t++) squares += (values[t] - values[t - 1]) ** 2 / (values.length - 1);
  const deviation = Math.max(Math.sqrt(squares), LEAST_MONTHLY_CHANGE * Math.abs(last));
  const path = (horizon: number, deviations: number): Float64Array =>
    Float64Array.from({ length: horizon }, (_, h) => last + deviations * deviation * Math.sqrt(h + 1));
  return {
    predict: (horizon) => path(horizon, 0),
    bands: (horizon) => ({
      lower_80: path(horizon, -1.28),
      upper_80: path(horizon, 1.28),
      lower_95: path(horizon, -1.96),
      upper_95: path(horizon, 1.96),
    }),
  };
}

/**
 * Bands for a model that has none. They start from the Ensemble's for the outcome alone, and widen with the model's
 * backtest error and its distance from that forecast: a forecast that runs away is not given a narrow band.
 */
function deriveBands({ history, forecast, backtests }: IntervalInputs): Bands {
  const isLongEnough = history.outcome.length >= ensembleModel.monthsNeeded();
  const reference = isLongEnough ? ensembleModel.fit({ ...history, predictors: [] }) : randomWalk(history.outcome);
  const centre = reference.predict(forecast.length);
  const bands = reference.bands(forecast.length);
  const error = BACKTEST_WEIGHT * backtestError(backtests);
  const band = (name: keyof Bands, side: number): Float64Array =>
    bands[name].map((edge, h) => {
      const distance = DISTANCE_WEIGHTS[name] * (forecast[h] - centre[h]);
      return forecast[h] + side * Math.hypot(edge - centre[h], distance, error * Math.sqrt((h + 1) / 12));
    });
  return {
    lower_80: band("lower_80", -1),
    upper_80: band("upper_80", 1),
    lower_95: band("lower_95", -1),
    upper_95: band("upper_95", 1),
  };
}

/** Bands rounded as the forecast is, in order: lower_95 <= lower_80 <= forecast <= upper_80 <= upper_95. */
export function predictionIntervals(inputs: IntervalInputs): Bands<number[]> {
  const { fitted, history, forecast } = inputs;
  const bands = fitted.bands?.(forecast.length) ?? deriveBands(inputs);
  const floor = history.outcome.some((value) => value < 0) ? Number.MIN_SAFE_INTEGER : 0;
  const round = (value: number): number => roundTo(clamp(value, floor, Number.MAX_SAFE_INTEGER), history.decimals ?? 0);
  const lower_80 = forecast.map((value, h) => Math.min(value, round(bands.lower_80[h])));
  const upper_80 = forecast.map((value, h) => Math.max(value, round(bands.upper_80[h])));
  const lower_95 = lower_80.map((value, h) => Math.min(value, round(bands.lower_95[h])));
  const upper_95 = upper_80.map((value, h) => Math.max(value, round(bands.upper_95[h])));
  return { lower_80, upper_80, lower_95, upper_95 };
}
