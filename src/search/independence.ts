import { PERIOD } from "../models/var/design.ts";
import { factorise } from "../numerics/least-squares/cholesky.ts";
import { zeros } from "../numerics/zeros.ts";
import type { CleanSeries } from "../pipeline/align/gaps.ts";

/** Rows beyond the number of series. More than `findRedundant` needs, so that it too looks at the shortest fit. */
const SPARE_ROWS = 24;
/** The least squared pivot: as a share of its column's squares, and for each row of a fit, whose changes are under 4. */
const FLOOR_SHARE = 1e-6;
const FLOOR_PER_ROW = 1e-11;

function restsOnFilled(series: readonly CleanSeries[], month: number): boolean {
  for (const { filled } of series) {
    for (const { from, to } of filled) {
      if ((from <= month && month <= to) || (from <= month + PERIOD && month + PERIOD <= to)) return true;
    }
  }
  return false;
}

/**
 * A quick proof that filled months hide no dependence among the first `length` annual `changes`; false proves nothing.
 * More rows never lower a residual sum of squares, so series far from dependent on a few observed rows are so on all.
 */
export function fillsHideNothing(
  series: readonly CleanSeries[],
  changes: readonly Float64Array[],
  firstMonth: number,
  length: number,
): boolean {
  if (series.every(({ filled }) => filled.length === 0)) return true;
  const rows: number[] = [];
  for (let row = length - 1; rows.length < series.length + SPARE_ROWS; row--) {
    if (row < 0) return false;
    if (!restsOnFilled(series, firstMonth + row)) rows.push(row);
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
