/**
 * Least squares from a cross-product matrix [X Y]'[X Y], by Cholesky factorisation (Golub and Van Loan,
 * Matrix Computations, section 5.3). Matrices are row-major, `size` wide, and only their lower triangle is used.
 */

/**
 * Replaces rows `from` to `to` by those of the factor, over the first `columns` columns; earlier rows must be
 * factored already. Gives false at a squared pivot that is not above its floor, since the normal equations square
 * the condition number and the caller then needs an orthogonal method.
 */
export function factorRows(
  matrix: Float64Array,
  size: number,
  from: number,
  to: number,
  columns: number,
  floors: Float64Array,
): boolean {
  for (let row = from; row < to; row++) {
    const start = row * size;
    const last = Math.min(row, columns);
    let squares = 0;
    for (let column = 0; column < last; column++) {
      const other = column * size;
      let sum = matrix[start + column];
      for (let k = 0; k < column; k++) sum -= matrix[start + k] * matrix[other + k];
      sum /= matrix[other + column];
      matrix[start + column] = sum;
      squares += sum * sum;
    }
    if (row >= columns) continue;
    const pivot = matrix[start + row] - squares;
    if (!(pivot > floors[row])) return false;
    matrix[start + row] = Math.sqrt(pivot);
  }
  return true;
}

/** Writes the coefficients of the response in row `response` on the first `regressors` columns. */
export function backSubstitute(
  factor: Float64Array,
  size: number,
  regressors: number,
  response: number,
  coefficients: Float64Array,
): void {
  for (let column = 0; column < regressors; column++) coefficients[column] = factor[response * size + column];
  for (let row = regressors - 1; row >= 0; row--) {
    const start = row * size;
    const value = coefficients[row] / factor[start + row];
    coefficients[row] = value;
    for (let column = 0; column < row; column++) coefficients[column] -= value * factor[start + column];
  }
}
