import { backSubstitute, factorise } from "../../numerics/least-squares/cholesky.ts";
import { dot, OrthogonalBasis } from "../../numerics/least-squares/orthogonal-basis.ts";
import { zeros } from "../../numerics/zeros.ts";
import type { NormalEquations } from "./cross-products.ts";
import { LAGS, laggedColumn, regressorCount } from "./design.ts";

/** A least-squares fit, in the units of the scaled changes. */
export interface Estimate {
  /** One row an equation, in the order of the design's columns. */
  readonly coefficients: Float64Array;
  /** The outcome equation's residual sum of squares, and ln det E'E (minus infinity if it is singular). */
  residuals(): { outcomeSquares: number; logDeterminant: number };
}

/** Solves the equations in place, or gives nothing if they are ill-conditioned. */
export function estimateByCholesky(equations: NormalEquations, seriesCount: number): Estimate | undefined {
  const { matrix, size, floors } = equations;
  const regressors = regressorCount(seriesCount);
  if (!factorise(matrix, size, size, floors)) return undefined;
  const coefficients = zeros(seriesCount * regressors);
  for (let row = 0; row < seriesCount; row++) {
    backSubstitute(matrix, size, regressors, regressors + row, coefficients, row * regressors);
  }
  // The responses' corner of the factor is the Cholesky factor of E'E.
  const outcomeSquares = matrix[regressors * (size + 1)] ** 2;
  let logDeterminant = 0;
  for (let row = regressors; row < size; row++) logDeterminant += 2 * Math.log(matrix[row * (size + 1)]);
  return { coefficients, residuals: () => ({ outcomeSquares, logDeterminant }) };
}

/** Slower, and accurate on any design. An aliased column, such as a lag of a flat outcome, gets a coefficient of 0. */
export function estimateByQr(series: readonly Float64Array[], length: number): Estimate {
  const basis = new OrthogonalBasis();
  basis.add(new Float64Array(length - LAGS).fill(1));
  const accepted = [0];
  series.forEach((changes, index) => {
    for (let lag = 1; lag <= LAGS; lag++) {
      if (basis.add(laggedColumn(changes, length, lag))) accepted.push(index * LAGS + lag);
    }
  });
  const responses = series.map((changes) => laggedColumn(changes, length, 0));
  const fits = responses.map((response) => basis.regress(response));
  const regressors = regressorCount(series.length);
  const coefficients = zeros(series.length * regressors);
  fits.forEach((fit, row) => {
    accepted.forEach((column, index) => {
      coefficients[row * regressors + column] = fit.coefficients[index];
    });
  });
  return {
    coefficients,
    residuals() {
      const rank = basis.rank;
      const logDeterminant = responses.reduce((sum, response) => sum + 2 * Math.log(basis.add(response)), 0);
      basis.truncate(rank);
      return { outcomeSquares: dot(fits[0].residuals, fits[0].residuals), logDeterminant };
    },
  };
}
