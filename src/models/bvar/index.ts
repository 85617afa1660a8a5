import type { FittedModel, Model } from "../model.ts";
import { bandsAround } from "../robust/bands.ts";
import { CALIBRATION } from "../robust/calibration.ts";
import { kindOf } from "../robust/kind.ts";
import { discountedMonths, type PreparedSeries, prepareSeries, seasonAhead, valueAhead } from "../robust/prepare.ts";
import { findOpenShock, recoveryPath } from "../robust/recovery.ts";
import { iterate } from "./iterate.ts";
import { LAGS, type LaggedSeries, lagSeries } from "./lags.ts";
import type { Sample } from "./moments.ts";
import { estimate } from "./posterior.ts";

export type { LaggedSeries };

/** Three changes for each calendar month, the fewest among which an odd one stands out. */
const MONTHS_NEEDED = 37;
/** The bands are calibrated on Ensemble, and BVAR's errors are about this much larger. */
const BAND_WIDENING = 1.07;

/** All the work on one series that no other series affects. Predictor sets that share the series can share it. */
export function prepareBvarSeries(values: Float64Array, firstMonth: number): LaggedSeries {
  return lagSeries(prepareSeries(values, firstMonth));
}

/** What the outcome's adjusted path leaves out of each forecast month. */
function seasonAndRecovery(outcome: PreparedSeries, horizon: number): Float64Array {
  return recoveryPath(findOpenShock(outcome), horizon).map((recovery, h) => seasonAhead(outcome, h) + recovery);
}

/**
 * Gives what `predict(horizon)` gives, for any system that starts with `outcome`. The work on the outcome alone is done
 * once. `sample` must be that of every such system.
 */
export function bvarForecaster(
  { prepared }: LaggedSeries,
  sample: Sample,
  horizon: number,
): (system: readonly LaggedSeries[]) => Float64Array {
  const effects = seasonAndRecovery(prepared, horizon);
  return (system) => {
    const path = iterate(system, estimate(system, sample), horizon);
    for (let h = 0; h < horizon; h++) path[h] = valueAhead(prepared, path[h] + effects[h], h);
    return path;
  };
}

/** Fits prepared series that all start in the same month. The first is the outcome. */
export function fitPreparedBvar(system: readonly LaggedSeries[]): FittedModel {
  const outcome = system[0].prepared;
  const posterior = estimate(system);
  const centre = (horizon: number): Float64Array => {
    const path = iterate(system, posterior, horizon);
    return seasonAndRecovery(outcome, horizon).map((effect, h) => path[h] + effect);
  };
  return {
    predict: (horizon) => centre(horizon).map((value, h) => valueAhead(outcome, value, h)),
    bands: (horizon) => bandsAround(outcome, centre(horizon), CALIBRATION, BAND_WIDENING),
    summary: () => ({
      form: `BVAR(${LAGS})`,
      rsq: posterior.rsq,
      details: {
        data_kind: kindOf(outcome),
        tightness: { own: posterior.tightness.own, cross: system.length > 1 ? posterior.tightness.cross : null },
        discounted_months: discountedMonths(outcome),
      },
    }),
  };
}

export const bvarModel: Model = {
  name: "BVAR",
  usesPredictors: true,
  cost: "light",
  alwaysGivesIntervals: true,
  monthsNeeded: () => MONTHS_NEEDED,
  fit: ({ firstMonth, outcome, predictors }) =>
    fitPreparedBvar(
      [outcome, ...predictors.map(({ values }) => values)].map((values) => prepareBvarSeries(values, firstMonth)),
    ),
};
