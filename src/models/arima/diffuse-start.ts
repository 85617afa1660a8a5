import { CholeskyDecomposition, Matrix } from "ml-matrix";

/** R's `kappa`: the prior variance of each month before the series, in innovation variances. */
const PRIOR_VARIANCE = 1e6;
/** R's likelihood leaves out a month only if its prediction variance is at least this. */
const DIFFUSE_VARIANCE = 1e4;

/**
 * What the months lost to differencing add to R's likelihood. R filters the undifferenced series under a large but
 * finite prior (see its manual for `arima`). These are the effects of that to first order.
 */
export interface DiffuseStart {
  /** A later difference has the mean `sum of weights[s] * autocovariance(months since s)`. */
  readonly weights: Float64Array;
  /** Months that count although the prior still governs them (one where d = 2), and their terms. */
  readonly counted: number;
  readonly squares: number;
  readonly logDeterminant: number;
}

/** `lags` has one entry for each difference taken. */
export function diffuseStart(series: Float64Array, lags: readonly number[]): DiffuseStart {
  const size = lags.reduce((sum, lag) => sum + lag, 0);
  const start = { weights: new Float64Array(size), counted: 0, squares: 0, logDeterminant: 0 };
  if (size === 0) return start;

  // Differenced as if zeros came before them, the first months are sums of those unknown earlier months.
  const head = Array.from(series.subarray(0, size));
  const operator = Array.from({ length: size + 1 }, (_, lag): number => (lag === 0 ? 1 : 0));
  for (const terms of [head, operator]) {
    for (const lag of lags) for (let t = terms.length - 1; t >= lag; t--) terms[t] -= terms[t - lag];
  }
  const loadings = new Matrix(head.map((_, t) => head.map((_, before) => operator[t + before + 1] ?? 0)));
  const covariance = new CholeskyDecomposition(loadings.mmul(loadings.transpose()).mul(PRIOR_VARIANCE));
  const weights = covariance.solve(Matrix.columnVector(head));
  const residuals = covariance.lowerTriangularMatrix.transpose().mmul(weights);
  for (let t = 0; t < size; t++) {
    start.weights[t] = weights.get(t, 0);
    const variance = covariance.lowerTriangularMatrix.get(t, t) ** 2;
    if (variance >= DIFFUSE_VARIANCE) continue;
    start.counted++;
    start.squares += residuals.get(t, 0) ** 2;
    start.logDeterminant += Math.log(variance);
  }
  return start;
}
