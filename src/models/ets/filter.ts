import { type Form, type Parameters, PERIOD, type State } from "./form.ts";

const NEAR_UNDERFLOW = 1e-200;
/** Errors below this share of the data's magnitude come from rounding, and must not choose the form. */
const ROUNDING_NOISE = 1e-13;

/**
 * The state space recursions of Hyndman et al. (2008). Written with the raw error
 * e = y - forecast they are the same for both kinds of error, which differ only in the likelihood.
 *
 * The loops carry `base`, the level plus the damped slope, and `growth`, the damped slope. Each is updated from the
 * old `base` and not from e, which halves the chain of operations that one month must wait for.
 */
export class Filter {
  private readonly y: Float64Array;
  /** The seasonal term of every month, and of the 12 after the last. */
  private readonly seasonal: Float64Array;
  /** The reciprocal of the data's magnitude. */
  private readonly unit: number;

  constructor(y: Float64Array) {
    this.y = y;
    this.seasonal = new Float64Array(y.length + PERIOD);
    this.unit = 1 / y.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  }

  /** Minus twice the log-likelihood, less its constant. Minus infinity for an exact fit. */
  deviance(form: Form, parameters: Parameters): number {
    const { seasonal } = this;
    const { season } = parameters;
    for (let month = 0; month < PERIOD; month++) seasonal[month] = season[month];
    if (form.error === "M") return this.multiplicativeDeviance(parameters);
    return this.additiveDeviance(parameters);
  }

  private additiveDeviance({ alpha, beta, gamma, phi, level, slope }: Parameters): number {
    const { y, seasonal } = this;
    const months = y.length;
    const growthGain = phi * beta;
    const gain = alpha + growthGain;
    const retention = 1 - gain;
    let growth = phi * slope;
    let base = level + growth;
    let squares = 0;
    for (let t = 0; t < months; t++) {
      const season = seasonal[t];
      const adjusted = y[t] - season;
      const error = adjusted - base;
      growth *= phi;
      base = retention * base + (gain * adjusted + growth);
      growth += growthGain * error;
      seasonal[t + PERIOD] = season + gamma * error;
      squares += error * error;
    }
    const exact = Math.sqrt(squares / months) * this.unit < ROUNDING_NOISE;
    return exact ? Number.NEGATIVE_INFINITY : months * Math.log(squares);
  }

  private multiplicativeDeviance({ alpha, beta, gamma, phi, level, slope }: Parameters): number {
    const { y, seasonal, unit } = this;
    const months = y.length;
    const growthGain = phi * beta;
    const gain = alpha + growthGain;
    const retention = 1 - gain;
    let growth = phi * slope;
    let base = level + growth;
    let squares = 0;
    // The likelihood sums the forecasts' logarithms. One logarithm of their product costs far less.
    let product = 1;
    let logs = -months * Math.log(unit);
    for (let t = 0; t < months; t++) {
      const season = seasonal[t];
      const adjusted = y[t] - season;
      const error = adjusted - base;
      const forecast = base + season;
      growth *= phi;
      base = retention * base + (gain * adjusted + growth);
      growth += growthGain * error;
      seasonal[t + PERIOD] = season + gamma * error;
      const relative = error / forecast;
      squares += relative * relative;
      product *= Math.abs(forecast * unit);
      if (product < NEAR_UNDERFLOW) {
        logs += Math.log(product);
        product = 1;
      }
    }
    return months * Math.log(squares) + 2 * (logs + Math.log(product));
  }
}

/** The state after the last month. */
export function finalState(y: Float64Array, parameters: Parameters): State {
  const { alpha, beta, gamma, phi } = parameters;
  const season = parameters.season.slice();
  let { level, slope } = parameters;
  for (let t = 0; t < y.length; t++) {
    const error = y[t] - (level + phi * slope + season[t % PERIOD]);
    level += phi * slope + alpha * error;
    slope = phi * slope + beta * error;
    season[t % PERIOD] += gamma * error;
  }
  return { level, slope, season: season.map((_, month) => season[(y.length + month) % PERIOD]) };
}
