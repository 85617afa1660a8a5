import { PERIOD } from "../models/var/design.ts";
import { factorise } from "../numerics/least-squares/cholesky.ts";
import { zeros } from "../numerics/zeros.ts";
import type { CleanSeries } from "../pipeline/align/gaps.ts";

/** Rows beyond the number of series. More than `findRedundant` needs, so that it too looks at the shortest fit. */
const SPARE_ROWS = 24;
/**
 * A squared pivot must exceed a share of its column's sum of squares, and an amount for each row of the whole fit.
 * The second can be a fixed number because the scaled changes are always under 4.
 */
const FLOOR_SHARE = 1e-6;
const FLOOR_PER_ROW = 1e-11;

function changeUsesFilledMonth(series: readonly CleanSeries[], month: number): boolean {
  for (const { filled } of series) {
    for (const { from, to } of filled) {
      if ((from <= month && month <= to) || (from <= month + PERIOD && month + PERIOD <= to)) return true;
    }
  }
  return false;
}

/**
 * A filled month can make a total differ from the sum of its parts, so that a redundant set looks independent. This
 * factorises a few of the first `length` annual `changes` that use no filled month. Series that are clearly independent
 * on a few rows are independent on all rows, so true is a proof. False only means that the full test must decide.
 * It assumes that the set is independent with the filled months included.
 */
export function isIndependentInObservedMonths(
  series: readonly CleanSeries[],
  changes: readonly Float64Array[],
  firstMonth: number,
  length: number,
): boolean {
  if (series.every(({ filled }) => filled.length === 0)) return true;
  const rows: number[] = [];
  for (let row = length - 1; rows.length < series.length + SPARE_ROWS; row--) {
    if (row < 0) return false;
    if (!changeUsesFilledMonth(series, firstMonth + row)) rows.push(row);
  }

  // The cross-products of a constant and the series.
  const size = series.length + 1;
  const matrix = zeros(size * size);
  const floors = zeros(size);
  matrix[0] = rows.length;
  for (let i = 1; i < size; i++) {
    const a = changes[i - 1];
    for (const row of rows) matrix[i * size] += a[row];
    for (let j = 1; j <= i; j++) {
      const b = changes[j - 1];
      let sum = 0;
      for (const row of rows) sum += a[row] * b[row];
      matrix[i * size + j] = sum;
    }
    floors[i] = Math.max(FLOOR_SHARE * matrix[i * size + i], FLOOR_PER_ROW * length);
  }
  return factorise(matrix, size, size, floors);
}
