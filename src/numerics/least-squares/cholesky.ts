/**
 * Least squares from a cross-product matrix [X Y]'[X Y], by Cholesky factorisation (Golub and Van Loan,
 * Matrix Computations, section 5.3). Matrices are row-major, `size` wide, and only their lower triangle is used.
 */

/** Completes a column of the factor below its diagonal entry. The columns before it must be complete. */
export function eliminateColumn(matrix: Float64Array, size: number, rows: number, column: number): void {
  const top = column * size;
  const scale = 1 / matrix[top + column];
  const last = (rows - 1) * size;
  // Four rows at a time, which share their loads. Past the end, the last row is simply done again.
  for (let first = top + size; first <= last; first += 4 * size) {
    const second = Math.min(first + size, last);
    const third = Math.min(second + size, last);
    const fourth = Math.min(third + size, last);
    let sum1 = matrix[first + column];
    let sum2 = matrix[second + column];
    let sum3 = matrix[third + column];
    let sum4 = matrix[fourth + column];
    for (let k = 0; k < column; k++) {
      const entry = matrix[top + k];
      sum1 -= matrix[first + k] * entry;
      sum2 -= matrix[second + k] * entry;
      sum3 -= matrix[third + k] * entry;
      sum4 -= matrix[fourth + k] * entry;
    }
    matrix[first + column] = sum1 * scale;
    matrix[second + column] = sum2 * scale;
    matrix[third + column] = sum3 * scale;
    matrix[fourth + column] = sum4 * scale;
  }
}

/**
 * Replaces the first `rows` rows by those of the factor. Gives false at a squared pivot that is not above its floor:
 * the normal equations square the condition number, and the caller then needs an orthogonal method.
 */
export function factorise(matrix: Float64Array, size: number, rows: number, floors: Float64Array): boolean {
  for (let column = 0; column < rows; column++) {
    const top = column * size;
    let pivot = matrix[top + column];
    for (let k = 0; k < column; k++) pivot -= matrix[top + k] * matrix[top + k];
    if (!(pivot > floors[column])) return false;
    matrix[top + column] = Math.sqrt(pivot);
    eliminateColumn(matrix, size, rows, column);
  }
  return true;
}

/** Writes, from `offset`, the coefficients of the response in row `response` on the first `regressors` columns. */
export function backSubstitute(
  factor: Float64Array,
  size: number,
  regressors: number,
  response: number,
  coefficients: Float64Array,
  offset: number,
): void {
  for (let column = 0; column < regressors; column++) coefficients[offset + column] = factor[response * size + column];
  for (let row = regressors - 1; row >= 0; row--) {
    const start = row * size;
    const value = coefficients[offset + row] / factor[start + row];
    coefficients[offset + row] = value;
    for (let column = 0; column < row; column++) coefficients[offset + column] -= value * factor[start + column];
  }
}
