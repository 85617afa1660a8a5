import { ERROR_MEMORY, weighByError } from "./smoothing.ts";

const MONTHLY_TERMS = [-0.2, 0.1, 0.4, 0.7];
const YEARLY_TERMS = [0.4, 0.65, 0.85];

export interface Airline {
  /** The sum of the best fit's absolute one-month errors, with older ones counting less. */
  readonly error: number;
  predict(horizon: number): Float64Array;
}

function fitTerms(series: Float64Array, monthly: number, yearly: number): Airline {
  const n = series.length;
  const expected = (values: Float64Array, errors: Float64Array, t: number): number =>
    values[t - 1] +
    (values[t - 12] - values[t - 13]) -
    monthly * errors[t - 1] -
    yearly * (errors[t - 12] - monthly * errors[t - 13]);
  const residuals = new Float64Array(n);
  let error = 1e-9;
  for (let t = 13; t < n; t++) {
    residuals[t] = series[t] - expected(series, residuals, t);
    error = ERROR_MEMORY * error + Math.abs(residuals[t]);
  }
  return {
    error,
    predict(horizon) {
      const [values, errors] = [new Float64Array(13 + horizon), new Float64Array(13 + horizon)];
      values.set(series.subarray(n - 13));
      errors.set(residuals.subarray(n - 13));
      for (let t = 13; t < values.length; t++) values[t] = expected(values, errors, t);
      return values.subarray(13);
    },
  };
}

/** The airline model of Box and Jenkins, ARIMA(0,1,1)(0,1,1)[12], averaged over a grid of terms by their errors. */
export function fitAirline(series: Float64Array): Airline {
  const fits = MONTHLY_TERMS.flatMap((monthly) => YEARLY_TERMS.map((yearly) => fitTerms(series, monthly, yearly)));
  const { error, weights } = weighByError(fits);
  return {
    error,
    predict(horizon) {
      const path = new Float64Array(horizon);
      fits.forEach((fit, i) => {
        const own = fit.predict(horizon);
        for (let h = 0; h < horizon; h++) path[h] += weights[i] * own[h];
      });
      return path;
    },
  };
}
