import type { FitSummary, Model } from "../model.ts";
import { finalState } from "./filter.ts";
import { formName, PERIOD, type State } from "./form.ts";
import { type EtsFit, selectEts } from "./select.ts";

/** With fewer months R gives up the season and the likelihood. */
const FEWEST_MONTHS = 19;

/** Exponential smoothing with an additive season, chosen by AICc: R's `ets(y, "ZZA")`. */
export const etsModel: Model = {
  name: "ETS",
  usesPredictors: false,
  cost: "heavy",
  monthsNeeded: () => FEWEST_MONTHS,
  fit({ outcome }) {
    const fit = selectEts(outcome);
    const state = finalState(outcome, fit.parameters);
    return {
      predict: (horizon) => extrapolate(state, fit.parameters.phi, horizon),
      summary: () => summarise(fit),
    };
  },
};

function extrapolate({ level, slope, season }: State, phi: number, horizon: number): Float64Array {
  const forecast = new Float64Array(horizon);
  let growth = slope;
  let base = level;
  for (let h = 0; h < horizon; h++) {
    growth *= phi;
    base += growth;
    forecast[h] = base + season[h % PERIOD];
  }
  return forecast;
}

function summarise({ form, parameters, aic, aicc }: EtsFit): FitSummary {
  const { alpha, beta, gamma, phi, level, slope, season } = parameters;
  const trended = form.trend !== "N";
  return {
    form: formName(form),
    aic: Number.isFinite(aic) ? aic : undefined,
    details: {
      aicc: Number.isFinite(aicc) ? aicc : null,
      parameters: { alpha, ...(trended && { beta }), gamma, ...(form.trend === "Ad" && { phi }) },
      initial_state: { level, ...(trended && { slope }), season: Array.from(season) },
    },
  };
}
