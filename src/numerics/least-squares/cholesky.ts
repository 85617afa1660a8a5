/**
 * Least squares from a cross-product matrix [X Y]'[X Y], by Cholesky factorisation (Golub and Van Loan,
 * Matrix Computations, section 5.3). Matrices are row-major, `size` wide, and only their lower triangle is used.
 */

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
    const root = Math.sqrt(pivot);
    matrix[top + column] = root;
    // Two rows at a time, which share their loads; an odd last row is simply done twice.
    for (let row = column + 1; row < rows; row += 2) {
      const upper = row * size;
      const lower = row + 1 < rows ? upper + size : upper;
      let upperSum = matrix[upper + column];
      let lowerSum = matrix[lower + column];
      for (let k = 0; k < column; k++) {
        const entry = matrix[top + k];
        upperSum -= matrix[upper + k] * entry;
        lowerSum -= matrix[lower + k] * entry;
      }
      matrix[upper + column] = upperSum / root;
      matrix[lower + column] = lowerSum / root;
    }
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
