import { iterate } from "../bvar/iterate.ts";
import { lagSeries } from "../bvar/lags.ts";
import { estimate } from "../bvar/posterior.ts";
import type { Model } from "../model.ts";
import { discountedMonths, MONTHS_NEEDED, prepareSeries, seasonAhead } from "../robust/prepare.ts";
import { findOpenShock, recoveryPath } from "../robust/recovery.ts";
import { bandsAround, errorSpread } from "../robust/spread.ts";
import { SLOPE_DAMPING, smoothTrend } from "./smoothing.ts";

export const ensembleModel: Model = {
  name: "Ensemble",
  usesPredictors: true,
  cost: "light",
  alwaysGivesIntervals: true,
  monthsNeeded: () => MONTHS_NEEDED + 12,
  fit({ firstMonth, outcome, predictors }) {
    const series = prepareSeries(outcome);
    const system = [series, ...predictors.map(({ values }) => prepareSeries(values))].map(lagSeries);
    const posterior = estimate(system);
    const { level, slope } = smoothTrend(series.adjusted);
    const centre = (horizon: number): Float64Array => {
      const recovery = recoveryPath(findOpenShock(series), horizon);
      return iterate(system, posterior, horizon).map((bvar, h) => {
        const trend = level + (slope * (1 - SLOPE_DAMPING ** (h + 1))) / (1 - SLOPE_DAMPING);
        return (bvar + trend) / 2 + seasonAhead(series, h) + recovery[h];
      });
    };
    return {
      predict: (horizon) => centre(horizon).map(series.scale.toValue),
      bands: (horizon) => bandsAround(series, centre(horizon), errorSpread(series, horizon)),
      summary: () => ({ form: "Ensemble", details: { discounted_months: discountedMonths(series, firstMonth) } }),
    };
  },
};
