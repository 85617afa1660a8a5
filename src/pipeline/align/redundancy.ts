import { CrossProducts, type PairSums } from "../../models/var/cross-products.ts";
import {
  annualChanges,
  LAGS,
  laggedColumn,
  monthsForLeastSquares,
  PERIOD,
  regressorCount,
} from "../../models/var/design.ts";
import { factorise } from "../../numerics/least-squares/cholesky.ts";
import { OrthogonalBasis } from "../../numerics/least-squares/orthogonal-basis.ts";
import { zeros } from "../../numerics/zeros.ts";
import { fitLengths } from "../windows.ts";
import type { CleanSeries } from "./gaps.ts";

/** Rows beyond the rank. With fewer, a series could be a combination of the others only because months are few. */
const SPARE_ROWS = 10;

export interface Redundancy {
  readonly predictor: CleanSeries;
  /** `flat`: its 12-month changes do not vary. `combination`: they, or their lags, follow from earlier series. */
  readonly reason: "flat" | "combination";
  /** The months in the fit that showed it. */
  readonly months: number;
}

function basisWithConstant(rows: number): OrthogonalBasis {
  const basis = new OrthogonalBasis();
  basis.add(zeros(rows).fill(1));
  return basis;
}

function isFlat(changes: Float64Array): boolean {
  return basisWithConstant(changes.length).add(changes) === 0;
}

/** The series, after the first, that add fewer than six columns to the rank of a VAR's design. */
function aliasedInDesign(changes: readonly Float64Array[], length: number, pairSums?: PairSums): number[] {
  const { matrix, size, floors } = new CrossProducts(changes, [length], pairSums).equations(0);
  const regressors = regressorCount(changes.length);
  if (factorise(matrix, size, regressors, floors)) return [];

  const basis = basisWithConstant(length - LAGS);
  return [...changes.keys()].filter((index) => {
    const rank = basis.rank;
    for (let lag = 1; lag <= LAGS; lag++) basis.add(laggedColumn(changes[index], length, lag));
    if (index === 0 || basis.rank === rank + LAGS) return false;
    basis.truncate(rank);
    return true;
  });
}

/** The series, after the first, that are linear combinations of earlier ones in the same month. */
function aliasedInMonth(changes: readonly Float64Array[], rows: readonly number[]): number[] {
  const largestRank = rows.length - SPARE_ROWS;
  if (largestRank < 1) return [];
  const basis = basisWithConstant(rows.length);
  return [...changes.keys()].filter((index) => {
    const column = zeros(rows.length);
    for (let at = 0; at < rows.length; at++) column[at] = changes[index][rows[at]];
    const isAliased = basis.add(column) === 0;
    basis.truncate(Math.min(basis.rank, largestRank));
    return index > 0 && isAliased;
  });
}

/** A filled month would hide that a total equals its parts, so the changes that rest on one are left out. */
function observedRows(series: readonly CleanSeries[], firstMonth: number, length: number): number[] {
  const isFilled = zeros(length + PERIOD);
  for (const { filled } of series) {
    for (const { from, to } of filled)
      isFilled.fill(1, Math.max(0, from - firstMonth), Math.max(0, to + 1 - firstMonth));
  }
  const rows: number[] = [];
  for (let row = 0; row < length; row++) if (!isFilled[row] && !isFilled[row + PERIOD]) rows.push(row);
  return rows;
}

/**
 * The predictors that add nothing to the series before them; `series[0]` is the outcome. A predictor that is redundant
 * in one fit is redundant in all shorter ones, so each test looks at the shortest fit that has enough months for it.
 * A caller that tests many sets passes the annual changes and the cross-products that it keeps.
 */
export function findRedundant(
  series: readonly CleanSeries[],
  firstMonth: number,
  baseDate: number,
  known?: readonly Float64Array[],
  pairSums?: PairSums,
): Redundancy[] {
  const complete = Math.min(...series.map(({ lastMonth }) => lastMonth)) - firstMonth + 1;
  const fits = fitLengths(baseDate - firstMonth + 1)
    .map((months) => Math.min(months, complete))
    .filter((months) => months > PERIOD + SPARE_ROWS);
  if (series.length < 2 || fits.length === 0) return [];

  const changes = known ?? series.map((one) => annualChanges(one.values.subarray(firstMonth - one.firstMonth)).values);
  const isFlatIn = (index: number, months: number): boolean => isFlat(changes[index].subarray(0, months - PERIOD));
  const report = (indices: readonly number[], months: number): Redundancy[] =>
    indices.map((index) => ({
      predictor: series[index],
      reason: isFlatIn(index, months) ? "flat" : "combination",
      months,
    }));

  const [shortest] = fits;
  const fitsLeastSquares = shortest >= monthsForLeastSquares(series.length);
  const found = fitsLeastSquares
    ? aliasedInDesign(changes, shortest - PERIOD, pairSums)
    : [...series.keys()].filter((index) => index > 0 && isFlatIn(index, shortest));
  if (found.length > 0 || (fitsLeastSquares && series.every(({ filled }) => filled.length === 0))) {
    return report(found, shortest);
  }
  const rowsIn = (months: number): number[] => observedRows(series, firstMonth, months - PERIOD);
  const months = fits.find((fit) => rowsIn(fit).length > series.length + SPARE_ROWS) ?? fits[fits.length - 1];
  return report(aliasedInMonth(changes, rowsIn(months)), months);
}
