import { iterate } from "../bvar/iterate.ts";
import { lagSeries } from "../bvar/lags.ts";
import { estimate } from "../bvar/posterior.ts";
import type { Tightness } from "../bvar/prior.ts";
import type { History } from "../model.ts";
import { type PreparedSeries, prepareSeries } from "../robust/prepare.ts";
import { findOpenShock, type OpenShock } from "../robust/recovery.ts";
import { type Airline, fitAirline } from "./airline.ts";
import { type Smoothed, smoothLevel, smoothTrend } from "./smoothing.ts";

/** Everything that is fitted to one history. The members forecast from it, and the features describe it. */
export interface Evidence {
  readonly outcome: PreparedSeries;
  readonly predictors: readonly PreparedSeries[];
  readonly open: OpenShock | undefined;
  readonly simple: Smoothed;
  readonly damped: Smoothed;
  readonly airline: Airline;
  readonly bvar: {
    readonly tightness: Tightness;
    readonly steadyGrowth: number;
    predict(horizon: number): Float64Array;
  };
}

export function gatherEvidence(history: History): Evidence {
  const outcome = prepareSeries(history.outcome, history.firstMonth);
  const predictors = history.predictors.map(({ values }) => prepareSeries(values, history.firstMonth));
  const system = [outcome, ...predictors].map(lagSeries);
  const posterior = estimate(system);
  return {
    outcome,
    predictors,
    open: findOpenShock(outcome),
    simple: smoothLevel(outcome.adjusted, outcome.growth.mean),
    damped: smoothTrend(outcome.adjusted),
    airline: fitAirline(outcome.calm),
    bvar: {
      tightness: posterior.tightness,
      steadyGrowth: system[0].steadyGrowth,
      predict: (horizon) => iterate(system, posterior, horizon),
    },
  };
}
