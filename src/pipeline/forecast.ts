import { RequestError } from "../input/errors.ts";
import { describeMonth } from "../input/months.ts";
import { quote } from "../input/wording.ts";
import type { Bands, FitSummary, History } from "../models/model.ts";
import { roundTo } from "../numerics/round.ts";
import type { Backtest } from "./backtest.ts";
import { warnOfCoarseRounding } from "./decimals.ts";
import type { DecodedRequest, ForecastInputs } from "./decode/index.ts";
import { type Fits, isWithinRange } from "./fits.ts";
import { predictionIntervals } from "./intervals.ts";
import type { Warning } from "./result.ts";
import { unweightedForecast } from "./unweighted.ts";
import { FORECAST_HORIZON } from "./windows.ts";

const USUAL_GROWTH_RATE = 0.015;
const PLAUSIBLE_MULTIPLE = 10;

/** The long-term path's share of each forecast month, from 0 to 1. */
const WEIGHTS = Float64Array.from(
  { length: FORECAST_HORIZON },
  (_, h) => ((2 * Math.E) ** (h / (FORECAST_HORIZON - 1)) - 1) / (2 * Math.E - 1),
);

export interface Forecast {
  readonly unweighted: number[];
  readonly weighted: number[];
  readonly intervals: Bands<number[]> | undefined;
  readonly summary: FitSummary;
}

export function lastYearMean({ outcome }: History): number {
  const months = Math.min(12, outcome.length);
  let total = 0;
  for (let t = outcome.length - months; t < outcome.length; t++) total += outcome[t];
  return total / months;
}

function weightedForecast(
  unweighted: readonly number[],
  level: number,
  { settings, decimals }: DecodedRequest,
): number[] {
  const { outcome: name, long_term_growth_rate: rate } = settings;
  const weighted: number[] = [];
  let growth = 1;
  for (let h = 0; h < unweighted.length; h++) {
    growth *= 1 + rate;
    const value = (1 - WEIGHTS[h]) * unweighted[h] + WEIGHTS[h] * level * growth;
    if (!isWithinRange(value)) {
      throw new RequestError(
        "diverged",
        `long_term_growth_rate ${rate} takes the weighted forecast of ${quote(name)} beyond 2^53. Send the growth per month as a fraction: 0.00034 is 0.4% a year.`,
      );
    }
    weighted.push(roundTo(value, decimals));
  }
  return weighted;
}

/** `paths` are the unweighted forecast and, if there is one, the weighted. */
export function warnIfImplausible(
  { outcome, baseDate }: ForecastInputs,
  paths: readonly number[][],
  warnings: Warning[],
): void {
  let record = 0;
  let floor = 0;
  for (let t = 0; t < outcome.values.length; t++) {
    const value = outcome.values[t];
    if (Math.abs(value) > record) record = Math.abs(value);
    if (value < 0) floor = Number.NEGATIVE_INFINITY;
  }
  const ceiling = PLAUSIBLE_MULTIPLE * record;
  for (const path of paths) {
    const h = path.findIndex((value) => value < floor || value > ceiling);
    if (h < 0) continue;
    const fault =
      path[h] < floor ? "below zero, which the series never was" : `above ten times its record of ${record}`;
    warnings.push({
      code: "implausible_forecast",
      message: `The ${path === paths[0] ? "" : "weighted "}forecast of ${quote(outcome.name)} is ${path[h]} at ${describeMonth(baseDate + 1 + h)}: ${fault}. It is returned as calculated.`,
    });
    return;
  }
}

/** Stage 4: predicts 120 months from all the history, and blends them into the long-term path. */
export function forecast(
  request: DecodedRequest,
  fits: Fits,
  backtests: readonly Backtest[],
  warnings: Warning[],
): Forecast {
  const { outcome, long_term_growth_rate: rate } = request.settings;
  const fit = fits.fitTo(fits.history.outcome.length);
  const {
    values: unweighted,
    fitted,
    history,
  } = unweightedForecast(request, fit, fits.history, FORECAST_HORIZON, warnings);
  const weighted = weightedForecast(unweighted, lastYearMean(history), request);
  warnOfCoarseRounding(request, lastYearMean(history), warnings);
  warnIfImplausible(request, [unweighted, weighted], warnings);
  if (Math.abs(rate) > USUAL_GROWTH_RATE) {
    warnings.push({
      code: "suspicious_growth_rate",
      message: `long_term_growth_rate ${rate} for ${quote(outcome)} is beyond ±${USUAL_GROWTH_RATE} a month, and was used as given. It may be annual or a percentage: send the growth per month, as a fraction.`,
    });
  }
  const wantsIntervals = request.settings.intervals || request.model.alwaysGivesIntervals;
  const intervals = wantsIntervals
    ? predictionIntervals({ fitted, history, forecast: unweighted, backtests })
    : undefined;
  return { unweighted, weighted, intervals, summary: fitted.summary() };
}
