import { recentDeviation, recentGrowth, recentMean } from "../robust/growth.ts";
import { type PreparedSeries, seasonAhead } from "../robust/prepare.ts";
import { freshness } from "../robust/recovery.ts";
import { LEAST_DEVIATION } from "../robust/surprises.ts";
import type { Evidence } from "./evidence.ts";

/** Figures that describe a history. None has units or tells the date. `asinh` keeps ratios from growing without bound. */
export type Features = Record<string, number>;

/** Monthly growth, in standard deviations of the series' yearly growth. */
function relativeGrowth({ growth }: PreparedSeries, monthly: number): number {
  return Math.asinh((12 * monthly) / growth.yearlyDeviation);
}

/** The mean absolute change over `months`, beyond the mean growth. */
function meanChange({ adjusted, growth }: PreparedSeries, months: number): number {
  const lag = Math.min(months, adjusted.length - 6);
  let sum = 0;
  for (let t = lag; t < adjusted.length; t++) sum += Math.abs(adjusted[t] - adjusted[t - lag] - lag * growth.mean);
  return sum / (adjusted.length - lag) + LEAST_DEVIATION;
}

/** These tell the kinds of data apart: a household survey is volatile, and its changes do not add up over time. */
function noiseFeatures({ outcome }: Evidence): Features {
  const { adjusted, growth, shocks, surprises } = outcome;
  const { monthlyDeviation, yearlyDeviation } = growth;
  return {
    volatility: Math.log(monthlyDeviation),
    yearly_volatility: Math.log(yearlyDeviation),
    recent_volatility: Math.log(recentDeviation(adjusted, 12, growth.mean) / monthlyDeviation + 0.1),
    smoothness: Math.log(yearlyDeviation / monthlyDeviation),
    persistence: Math.log(meanChange(outcome, 24) / meanChange(outcome, 6)),
    coarseness: Math.min(3, surprises.lastGridStep / monthlyDeviation),
    shock_rate: Math.log(1 + (120 * shocks.length) / adjusted.length),
    // Capped, or it would tell the date in a dataset whose series all start together.
    history_length: Math.log(Math.min(adjusted.length, 120)),
  };
}

function growthFeatures({ outcome, predictors, open, simple, damped, airline }: Evidence): Features {
  const { adjusted, growth } = outcome;
  const last = adjusted[adjusted.length - 1];
  const over = (months: number): number => relativeGrowth(outcome, recentGrowth(adjusted, months));
  const usual = relativeGrowth(outcome, growth.median);
  let predictorGrowth = 0;
  for (const predictor of predictors) {
    const unusual = recentGrowth(predictor.adjusted, 36) - predictor.growth.mean;
    predictorGrowth += relativeGrowth(predictor, unusual) / predictors.length;
  }
  return {
    growth_6: over(6),
    growth_24: over(24),
    speed: Math.abs(over(12)),
    usual_growth: usual,
    regularity: Math.abs(usual),
    skew: relativeGrowth(outcome, growth.median - growth.mean),
    below_peak: Math.asinh((Math.max(...adjusted.subarray(-60)) - last) / growth.yearlyDeviation),
    distance_from_mean: Math.asinh(Math.abs(last - recentMean(adjusted, 12)) / growth.monthlyDeviation),
    damped_trend_error: Math.log(damped.error / simple.error),
    airline_error: Math.log(airline.error / simple.error),
    predictor_growth: predictorGrowth,
    shock_gap: open ? Math.asinh(open.gap / growth.yearlyDeviation) * freshness(open) : 0,
  };
}

function seasonFeatures({ outcome }: Evidence): Features {
  const [shortest, , , longest] = outcome.seasons.map(({ error }) => error + LEAST_DEVIATION);
  let squares = 0;
  for (let month = 0; month < 12; month++) {
    squares += (seasonAhead(outcome, month + 1) - seasonAhead(outcome, month)) ** 2;
  }
  return {
    season_strength: Math.log(Math.sqrt(squares / 12) / outcome.growth.monthlyDeviation + 0.1),
    season_stability: Math.log(shortest / longest),
  };
}

export function describe(evidence: Evidence): Features {
  return { ...noiseFeatures(evidence), ...growthFeatures(evidence), ...seasonFeatures(evidence) };
}
