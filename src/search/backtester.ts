import { bvarForecaster, type LaggedSeries, prepareBvarSeries } from "../models/bvar/index.ts";
import { sampleOf } from "../models/bvar/moments.ts";
import { CrossProducts, laggedSums, type PairSums } from "../models/var/cross-products.ts";
import { annualChanges, type Changes, monthsForLeastSquares, PERIOD, regressorCount } from "../models/var/design.ts";
import { estimateByCholesky, estimateByQr } from "../models/var/estimate.ts";
import { project } from "../models/var/project.ts";
import { factorise } from "../numerics/least-squares/cholesky.ts";
import type { CleanSeries } from "../pipeline/align/gaps.ts";
import { findRedundant } from "../pipeline/align/redundancy.ts";
import { BACKTEST_HORIZON, fitLengths } from "../pipeline/windows.ts";
import { isIndependentInObservedMonths } from "./independence.ts";

/** Rough sizes of cache entries. */
const BYTES_PER_PAIR = 500;
const ARRAYS_PER_BVAR_SERIES = 14;

function cached<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) {
      value = make(key);
      values.set(key, value);
    }
    return value;
  };
}

/**
 * Backtests the predictor sets whose shared history starts in one month. It calls the same routines as a request, so
 * the scores are equal, but caches every result that depends on only one series or one pair of series.
 * In each method, `series[0]` is the outcome.
 */
export class Backtester {
  readonly outcome: Float64Array;
  readonly decimals: number;
  /** The months in each backtest's fit, shortest first. */
  readonly fitLengths: readonly number[];
  /** Roughly the memory that its caches hold. */
  bytes = 0;
  private readonly firstMonth: number;
  private readonly baseDate: number;

  private readonly changes = cached((series: CleanSeries): Changes => {
    this.bytes += this.outcome.byteLength;
    return annualChanges(this.sharedMonthsOf(series));
  });
  private readonly bvarSeries = cached((series: CleanSeries): LaggedSeries[] => {
    this.bytes += this.fitLengths.length * ARRAYS_PER_BVAR_SERIES * this.outcome.byteLength;
    return this.fitLengths.map((months) =>
      prepareBvarSeries(this.sharedMonthsOf(series).subarray(0, months), this.firstMonth),
    );
  });
  /** A predictor lags by 12 months at most and a backtest's fit ends 24 early, so every set fits the same months. */
  private readonly bvarForecasters = cached((windows: LaggedSeries[]) =>
    windows.map((outcome) => {
      const { months, products } = sampleOf([outcome]);
      return bvarForecaster(outcome, { months, products: this.cachedByPair(products) }, BACKTEST_HORIZON);
    }),
  );
  /** The cross-products of all candidates, each pair's summed when a set first needs them. */
  private readonly pairSums: PairSums = this.cachedByPair((a: Float64Array, b) => laggedSums(a, b, this.changeCounts));
  /** The 12-month changes in each backtest's fit. */
  private readonly changeCounts: readonly number[];

  constructor(outcome: CleanSeries, firstMonth: number, decimals: number) {
    this.decimals = decimals;
    this.firstMonth = firstMonth;
    this.baseDate = outcome.lastMonth;
    this.outcome = this.sharedMonthsOf(outcome);
    this.fitLengths = fitLengths(this.outcome.length).slice(0, -1);
    this.changeCounts = this.fitLengths.map((months) => months - PERIOD);
  }

  /** Each backtest's predictions in the order of `fitLengths`, or nothing for a redundant set. */
  backtestVar(series: readonly CleanSeries[]): Float64Array[] | undefined {
    const changes = series.map(this.changes);
    const values = changes.map((one) => one.values);
    const products = new CrossProducts(values, this.changeCounts, this.pairSums);
    const shortest = estimateByCholesky(products.equations(0), series.length);
    if (this.isRedundant(series, values, shortest !== undefined)) return undefined;
    return this.fitLengths.map((months, window) => {
      const byCholesky = window === 0 ? shortest : estimateByCholesky(products.equations(window), series.length);
      const { coefficients } = byCholesky ?? estimateByQr(values, this.changeCounts[window]);
      return project(coefficients, changes, this.outcome, months, BACKTEST_HORIZON, this.decimals);
    });
  }

  backtestBvar(series: readonly CleanSeries[]): Float64Array[] | undefined {
    const values = series.map((one) => this.changes(one).values);
    if (this.isRedundant(series, values, this.isWellConditioned(values))) return undefined;
    const prepared = series.map(this.bvarSeries);
    return this.bvarForecasters(prepared[0]).map((forecast, window) => forecast(prepared.map((one) => one[window])));
  }

  /** Whether the design of a VAR in the shortest fit is far from losing rank. */
  private isWellConditioned(changes: readonly Float64Array[]): boolean {
    if (this.fitLengths[0] < monthsForLeastSquares(changes.length)) return false;
    const { matrix, size, floors } = new CrossProducts(changes, this.changeCounts, this.pairSums).equations(0);
    return factorise(matrix, size, regressorCount(changes.length), floors);
  }

  /** Runs the slow test of a request only on a set that two fast factorisations cannot prove independent. */
  private isRedundant(series: readonly CleanSeries[], changes: Float64Array[], isWellConditioned: boolean): boolean {
    if (isWellConditioned && isIndependentInObservedMonths(series, changes, this.firstMonth, this.changeCounts[0]))
      return false;
    return findRedundant(series, this.firstMonth, this.baseDate, changes, this.pairSums).length > 0;
  }

  private cachedByPair<Key, Sums extends readonly number[]>(sum: (a: Key, b: Key) => Sums): (a: Key, b: Key) => Sums {
    const sums = cached((a: Key) =>
      cached((b: Key) => {
        this.bytes += BYTES_PER_PAIR;
        return sum(a, b);
      }),
    );
    return (a, b) => sums(a)(b);
  }

  private sharedMonthsOf({ values, firstMonth }: CleanSeries): Float64Array {
    return values.subarray(this.firstMonth - firstMonth);
  }
}
