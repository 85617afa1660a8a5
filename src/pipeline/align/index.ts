import type { History, Model } from "../../models/model.ts";
import type { ForecastInputs } from "../decode/index.ts";
import type { EventLog } from "../events/apply.ts";
import type { AppliedEvent } from "../events/schema.ts";
import { warnOfJumps } from "../events/warnings.ts";
import type { Warning } from "../result.ts";
import { cleanOutcome, cleanPredictor } from "./clean.ts";
import type { CleanSeries } from "./gaps.ts";
import { checkLength, latestStarter } from "./length.ts";
import { findRedundant } from "./redundancy.ts";
import { droppedWarning, warnOfSeries } from "./warnings.ts";

export interface Aligned {
  readonly history: History;
  /** What the request's events did to the series. */
  readonly events: AppliedEvent[];
}

/** A dropped predictor must not shorten the history, so the search repeats on the months that the others share. */
function dropRedundant(all: readonly CleanSeries[], baseDate: number, warnings: Warning[]): readonly CleanSeries[] {
  let series = all;
  for (;;) {
    const { firstMonth } = latestStarter(series);
    const found = findRedundant(series, firstMonth, baseDate);
    if (found.length === 0) return series;
    // Those that limit the history go first: on a longer one, the others may prove of use.
    const limiting = found.filter(({ predictor }) => predictor.firstMonth === firstMonth);
    const dropped = limiting.length > 0 ? limiting : found;
    warnings.push(...dropped.map((redundancy) => droppedWarning(redundancy, firstMonth)));
    series = series.filter((one) => !dropped.some(({ predictor }) => predictor === one));
  }
}

/**
 * Stage 2: applies events, fills gaps, drops redundant predictors and matches the rest by month.
 * `extraModels` are among those suggested when the history is too short.
 */
export function align(inputs: ForecastInputs, warnings: Warning[], extraModels?: readonly Model[]): Aligned {
  const { model, baseDate, decimals } = inputs;
  const log: EventLog = { applied: [], warnings };
  const all = [
    cleanOutcome(inputs.outcome, baseDate, log),
    ...inputs.predictors.map((one) => cleanPredictor(one, baseDate, log)),
  ];
  const series = dropRedundant(all, baseDate, warnings);
  checkLength(model, series, warnings, extraModels);
  const { firstMonth } = latestStarter(series);
  warnOfSeries(series, firstMonth, baseDate, warnings);
  for (const one of series) warnOfJumps(one, one === series[0] ? "Outcome" : "Predictor", log.applied, warnings);
  const [outcome, ...predictors] = series.map((one) => ({
    name: one.name,
    values: one.values.subarray(firstMonth - one.firstMonth),
  }));
  return { history: { firstMonth, outcome: outcome.values, predictors, decimals }, events: log.applied };
}
