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
import { fillsHideNothing } from "./independence.ts";

const BYTES_PER_PAIR = 500;
const ARRAYS_PER_PREPARED = 14;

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
 * The work shared by all sets whose history starts in one month. It calls the very routines that a request does, so
 * the scores are the same; it only keeps what they compute for one series or one pair. `series[0]` is the outcome.
 */
export class Frame {
  readonly outcome: Float64Array;
  readonly decimals: number;
  /** The months in each backtest's fit, shortest first. */
  readonly fits: readonly number[];
  /** Roughly the memory that it has come to hold. */
  bytes = 0;
  private readonly firstMonth: number;
  private readonly baseDate: number;

  private readonly changes = cached((series: CleanSeries): Changes => {
    this.bytes += this.outcome.byteLength;
    return annualChanges(this.aligned(series));
  });
  private readonly prepared = cached((series: CleanSeries): LaggedSeries[] => {
    this.bytes += this.fits.length * ARRAYS_PER_PREPARED * this.outcome.byteLength;
    return this.fits.map((months) => prepareBvarSeries(this.aligned(series).subarray(0, months), this.firstMonth));
  });
  /** No predictor ends as early as a backtest's fit does, so the outcome alone settles the months fitted. */
  private readonly forecasters = cached((windows: LaggedSeries[]) =>
    windows.map((outcome) => {
      const { months, products } = sampleOf([outcome]);
      return bvarForecaster(outcome, { months, products: this.byPair(products) }, BACKTEST_HORIZON);
    }),
  );
  /** The cross-products of all candidates, each pair's summed when a set first needs them. */
  private readonly pairSums: PairSums = this.byPair((a: Float64Array, b) => laggedSums(a, b, this.lengths));
  private readonly lengths: readonly number[];

  constructor(outcome: CleanSeries, firstMonth: number, decimals: number) {
    this.decimals = decimals;
    this.firstMonth = firstMonth;
    this.baseDate = outcome.lastMonth;
    this.outcome = this.aligned(outcome);
    this.fits = fitLengths(this.outcome.length).slice(0, -1);
    this.lengths = this.fits.map((months) => months - PERIOD);
  }

  /** Each backtest's predictions in the order of `fits`, or nothing for a redundant set. */
  backtestVar(series: readonly CleanSeries[]): Float64Array[] | undefined {
    const changes = series.map(this.changes);
    const values = changes.map((one) => one.values);
    const products = new CrossProducts(values, this.lengths, this.pairSums);
    const shortest = estimateByCholesky(products.equations(0), series.length);
    if (this.isRedundant(series, values, shortest !== undefined)) return undefined;
    return this.fits.map((months, window) => {
      const quick = window === 0 ? shortest : estimateByCholesky(products.equations(window), series.length);
      const { coefficients } = quick ?? estimateByQr(values, this.lengths[window]);
      return project(coefficients, changes, this.outcome, months, BACKTEST_HORIZON, this.decimals);
    });
  }

  backtestBvar(series: readonly CleanSeries[]): Float64Array[] | undefined {
    const values = series.map((one) => this.changes(one).values);
    if (this.isRedundant(series, values, this.isWellConditioned(values))) return undefined;
    const prepared = series.map(this.prepared);
    return this.forecasters(prepared[0]).map((forecast, window) => forecast(prepared.map((one) => one[window])));
  }

  /** Whether the design of a VAR in the shortest fit is far from losing rank. */
  private isWellConditioned(changes: readonly Float64Array[]): boolean {
    if (this.fits[0] < monthsForLeastSquares(changes.length)) return false;
    const { matrix, size, floors } = new CrossProducts(changes, this.lengths, this.pairSums).equations(0);
    return factorise(matrix, size, regressorCount(changes.length), floors);
  }

  /** A well-conditioned design already proves a set independent, unless filled months hide a dependence. */
  private isRedundant(series: readonly CleanSeries[], changes: Float64Array[], isWellConditioned: boolean): boolean {
    if (isWellConditioned && fillsHideNothing(series, changes, this.firstMonth, this.lengths[0])) return false;
    return findRedundant(series, this.firstMonth, this.baseDate, changes, this.pairSums).length > 0;
  }

  private byPair<Key, Sums extends readonly number[]>(sum: (a: Key, b: Key) => Sums): (a: Key, b: Key) => Sums {
    const sums = cached((a: Key) =>
      cached((b: Key) => {
        this.bytes += BYTES_PER_PAIR;
        return sum(a, b);
      }),
    );
    return (a, b) => sums(a)(b);
  }

  private aligned({ values, firstMonth }: CleanSeries): Float64Array {
    return values.subarray(this.firstMonth - firstMonth);
  }
}
