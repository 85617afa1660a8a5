import { recentDeviation, recentGrowth } from "../robust/growth.ts";
import { type PreparedSeries, seasonAhead } from "../robust/prepare.ts";
import { findOpenShock, freshness, mendedShare, type OpenShock } from "../robust/recovery.ts";
import { LEAST_DEVIATION } from "../robust/surprises.ts";
import type { Evidence } from "./evidence.ts";
import type { Part } from "./members.ts";

/** Figures that describe a history and have no units. `asinh` keeps ratios from growing without bound. */
type Features = Record<string, number>;

/** Monthly growth, in standard deviations of the series' yearly growth. */
function pace({ growth }: PreparedSeries, monthly: number): number {
  return Math.asinh((12 * monthly) / growth.yearlyDeviation);
}

/** The correlation of one series' yearly growth with another's `lag` months before. */
function yearlyCorrelation(a: PreparedSeries, b: PreparedSeries, lag: number): number {
  const end = Math.min(a.adjusted.length, b.adjusted.length);
  const unusual = ({ adjusted, growth }: PreparedSeries, t: number): number =>
    (adjusted[t] - adjusted[t - 12] - 12 * growth.mean) / growth.yearlyDeviation;
  let sum = 0;
  for (let t = 12 + lag; t < end; t++) sum += unusual(a, t) * unusual(b, t - lag);
  return sum / (end - 12);
}

function noiseFeatures({ outcome, simple }: Evidence): Features {
  const { monthlyDeviation, yearlyDeviation } = outcome.growth;
  return {
    smoothness: Math.log(yearlyDeviation / monthlyDeviation),
    volatility: Math.log(monthlyDeviation),
    level_gain: simple.levelGain,
    coarseness: Math.min(3, outcome.surprises.lastGridStep / monthlyDeviation),
  };
}

function growthFeatures({ outcome, shocked, simple, damped, airline }: Evidence): Features {
  const { adjusted, growth } = outcome;
  const over = (months: number): number => recentGrowth(adjusted, months);
  const [half, year, threeYears, usual] = [over(6), over(12), over(36), growth.median].map((g) => pace(outcome, g));
  const belowPeak = (series: Float64Array): number =>
    Math.asinh((Math.max(...series.subarray(-60)) - series[series.length - 1]) / growth.yearlyDeviation);
  return {
    last_change: Math.asinh((over(1) - over(12)) / growth.monthlyDeviation),
    growth_3: pace(outcome, over(3)),
    growth_6: half,
    growth_12: year,
    growth_24: pace(outcome, over(24)),
    growth_36: threeYears,
    usual_growth: usual,
    skew: pace(outcome, growth.median - growth.mean),
    speed: Math.abs(year),
    turning: Math.abs(pace(outcome, over(6) - over(18))),
    as_usual: year * usual,
    as_lately: half * threeYears,
    below_peak: belowPeak(adjusted),
    below_peak_with_shocks: belowPeak(shocked),
    persistence: yearlyCorrelation(outcome, outcome, 12),
    unrest: Math.log(recentDeviation(adjusted, 12, growth.mean) / growth.monthlyDeviation + 0.1),
    damped_trend_error: Math.log(damped.error / simple.error),
    airline_error: Math.log(airline.error / simple.error),
  };
}

function seasonFeatures({ outcome }: Evidence): Features {
  const [shortest, , medium, longest] = outcome.seasons.map(({ error }) => Math.log(error + LEAST_DEVIATION));
  let squares = 0;
  for (let month = 0; month < 12; month++) {
    squares += (seasonAhead(outcome, month + 1) - seasonAhead(outcome, month)) ** 2;
  }
  return {
    season_strength: Math.log(Math.sqrt(squares / 12) / outcome.growth.monthlyDeviation + 0.1),
    short_memory_error: shortest - medium,
    long_memory_error: longest - medium,
  };
}

function meanOver(predictors: readonly PreparedSeries[], figure: (predictor: PreparedSeries) => number): number {
  return predictors.reduce((sum, predictor) => sum + figure(predictor) / predictors.length, 0);
}

/** Means over the predictors, so that their order and number do not matter. All are 0 without predictors. */
function predictorFeatures({ outcome, predictors }: Evidence): Features {
  const unusual = (p: PreparedSeries, months: number): number =>
    pace(p, recentGrowth(p.adjusted, months) - p.growth.mean);
  return {
    predictor_growth_4: meanOver(predictors, (p) => unusual(p, 4)),
    predictor_growth_36: meanOver(predictors, (p) => unusual(p, 36)),
    related_growth: meanOver(predictors, (p) => yearlyCorrelation(outcome, p, 0) * unusual(p, 4)),
    predictor_rate: meanOver(predictors, (p) => Math.asinh((12 * recentGrowth(p.adjusted, 12)) / 0.02)),
    predictor_surprise: meanOver(predictors, ({ surprises: { sizes, deviation } }) =>
      Math.asinh((sizes[sizes.length - 1] + sizes[sizes.length - 2]) / (2 * deviation)),
    ),
    predictor_falls: meanOver(predictors, (p) => {
      const open = findOpenShock(p);
      return open && open.shock.depth < 0 ? Math.asinh(open.shock.severity / 5) * freshness(open) : 0;
    }),
  };
}

/** All are 0 without an open shock, and fade towards 0 as it ages. */
function shockFeatures({ outcome, predictors, shocked, open }: Evidence): Features {
  const { yearlyDeviation } = outcome.growth;
  const faded = (figure: (open: OpenShock) => number): number => (open ? figure(open) * freshness(open) : 0);
  return {
    shock: faded(() => 1),
    shock_just_now: faded(({ age }) => Math.exp(-age / 3)),
    shock_severity: faded(({ shock }) => Math.log(Math.min(shock.severity, 100) / 4)),
    shock_is_fall: faded(({ shock }) => -Math.sign(shock.depth)),
    shock_mended: faded(mendedShare),
    shock_gap: faded(({ gap }) => Math.asinh(gap / yearlyDeviation)),
    shock_momentum: faded(({ age }) => {
      const months = Math.min(age, 6);
      return months === 0 ? 0 : Math.asinh((months * recentGrowth(shocked, months)) / yearlyDeviation);
    }),
    // A move that the predictors made too is an event. One that they did not may be a reclassification.
    shock_shared: faded(({ shock }) =>
      meanOver(predictors, ({ surprises: { sizes, deviation } }) => {
        const moved = sizes.subarray(shock.start, shock.peak + 1).reduce((sum, size) => sum + size, 0);
        return Math.asinh((Math.sign(shock.depth) * moved) / (3 * deviation));
      }),
    ),
  };
}

/** The features that each part's weights depend on. */
export function describe(evidence: Evidence): Record<Part, Features> {
  const noise = noiseFeatures(evidence);
  const growth = growthFeatures(evidence);
  const season = seasonFeatures(evidence);
  const predictors = predictorFeatures(evidence);
  const shock = shockFeatures(evidence);
  const { last_change, growth_3, growth_12, persistence, unrest, turning } = growth;
  return {
    level: { ...noise, ...season, last_change, persistence, unrest, turning, shock: shock.shock },
    trend: { ...noise, ...growth, ...predictors, ...shock },
    season: { ...noise, ...season, unrest, shock: shock.shock },
    recovery: { ...noise, ...predictors, ...shock, growth_3, growth_12, usual_growth: growth.usual_growth },
  };
}
