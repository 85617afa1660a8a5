import { quote } from "../input/wording.ts";
import type { FittedModel, History } from "../models/model.ts";
import { readEvents } from "./decode/events.ts";
import type { ForecastInputs } from "./decode/index.ts";
import { applyEvents } from "./events/apply.ts";
import type { DecodedEvent } from "./events/schema.ts";
import { isWithinRange, roundPredictions } from "./fits.ts";
import type { Warning } from "./result.ts";

/** A model's own forecast, rounded, with the fit and the history that gave it. */
export interface Unweighted {
  readonly values: number[];
  readonly fitted: FittedModel;
  readonly history: History;
}

function historyAfterEvents(history: History, outcome: string, events: readonly DecodedEvent[]): History {
  const apply = (name: string, values: Float64Array): Float64Array => {
    const own = events.filter(({ series = outcome }) => series === name);
    return applyEvents({ name, firstMonth: history.firstMonth, values, events: own }, { applied: [], warnings: [] })
      .values;
  };
  return {
    ...history,
    outcome: apply(outcome, history.outcome),
    predictors: history.predictors.map(({ name, values }) => ({ name, values: apply(name, values) })),
  };
}

/** The forecast with the jumps that were warned of taken as declared, if there are any and that keeps it in range. */
function assumingEvents(
  inputs: ForecastInputs,
  given: History,
  horizon: number,
  warnings: Warning[],
): Unweighted | undefined {
  const { model, outcome, baseDate } = inputs;
  const events = warnings.flatMap(({ event }) => event ?? []);
  if (events.length === 0) return undefined;
  const history = historyAfterEvents(given, outcome.name, readEvents(events));
  const fitted = model.fit(history);
  const predictions = fitted.predict(horizon);
  if (!predictions.every(isWithinRange)) return undefined;
  warnings.push({
    code: "event_assumed",
    message: `On the history as sent, the ${model.name} forecast of ${quote(outcome.name)} is not finite or is beyond 2^53. It was made instead as if events held ${JSON.stringify(events)}. The backtests and scores are those of the history as sent. Declare these events, or the right ones.`,
  });
  return { values: roundPredictions(predictions, inputs, baseDate + 1), fitted, history };
}

/**
 * Predicts from a fit to all the history. A jump in the last months often makes a VAR explode, and a failure could
 * not carry the warning of that jump, so a forecast that diverges is tried once more without it.
 */
export function unweightedForecast(
  inputs: ForecastInputs,
  fitted: FittedModel,
  history: History,
  horizon: number,
  warnings: Warning[],
): Unweighted {
  const predictions = fitted.predict(horizon);
  const mayRetry = inputs.showsWarnings !== false && !predictions.every(isWithinRange);
  const retried = mayRetry ? assumingEvents(inputs, history, horizon, warnings) : undefined;
  return retried ?? { values: roundPredictions(predictions, inputs, inputs.baseDate + 1), fitted, history };
}
