import { nelderMead } from "../../numerics/nelder-mead.ts";
import { Filter } from "./filter.ts";
import { type Form, type Parameters, readVector, toVector } from "./form.ts";
import { isAllowed } from "./region.ts";
import { type StartStates, startParameters, startStates } from "./start.ts";

export interface EtsFit {
  form: Form;
  /** The smoothing parameters and the state before the first month. */
  parameters: Parameters;
  /** Minus infinity for an exact fit, as is `aicc`. */
  aic: number;
  aicc: number;
}

/** R's limit. Most searches end here and not at the optimum, so a higher one would give other forecasts than R's. */
const MAX_EVALUATIONS = 2000;
/** Stands in for an exact fit's deviance of minus infinity, which the search would take for a forbidden point. */
const EXACT_FIT = -1e10;

/** In R's order: the first wins a tie. */
const FORMS: readonly Form[] = [
  { error: "A", trend: "N" },
  { error: "A", trend: "Ad" },
  { error: "A", trend: "A" },
  { error: "M", trend: "N" },
  { error: "M", trend: "Ad" },
  { error: "M", trend: "A" },
];

/** Fits every form that suits the data. Multiplicative errors need values above zero. */
function fitForms(y: Float64Array): EtsFit[] {
  const positive = y.every((value) => value > 0);
  const filter = new Filter(y);
  const states = startStates(y);
  return FORMS.filter((form) => positive || form.error === "A").map((form) => fitForm(form, filter, states, y.length));
}

/** The form with the lowest AICc: R's `ets(y, "ZZA")`. */
export function selectEts(y: Float64Array): EtsFit {
  return fitForms(y).reduce((best, fit) => (fit.aicc < best.aicc ? fit : best));
}

function fitForm(form: Form, filter: Filter, states: StartStates, months: number): EtsFit {
  const parameters = startParameters(form, states);
  const deviance = (vector: Float64Array): number => {
    readVector(form, vector, parameters);
    if (!isAllowed(form, parameters)) return Number.POSITIVE_INFINITY;
    return Math.max(filter.deviance(form, parameters), EXACT_FIT);
  };
  const { point, value } = nelderMead(deviance, toVector(form, parameters), MAX_EVALUATIONS);
  readVector(form, point, parameters);
  const estimated = point.length + 1; // The error variance counts too.
  const aic = value === EXACT_FIT ? Number.NEGATIVE_INFINITY : value + 2 * estimated;
  const spare = months - estimated - 1;
  const aicc = spare > 0 ? aic + (2 * estimated * (estimated + 1)) / spare : Number.POSITIVE_INFINITY;
  return { form, parameters, aic, aicc };
}
