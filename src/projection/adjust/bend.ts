import { LuDecomposition, Matrix } from "ml-matrix";
import { quantile } from "../../numerics/order-statistics.ts";
import { mean } from "../history.ts";

/** The mean that one of the paths must have over the months `from` to `to`, which count from 0. */
export interface Benchmark {
  readonly path: number;
  readonly from: number;
  readonly to: number;
  readonly mean: number;
}

export interface Bent {
  paths: Float64Array[];
  /** What each benchmark still lacks. */
  gaps: number[];
}

/** Gives the values nearest to the wanted ones that the paths can have together in a month. */
export type Restriction = (month: number, wanted: number[]) => number[];

/** In units of the data. */
export const CLOSE_ENOUGH = 0.02;
const MOST_ROUNDS = 2000;
/** The bend gives up if this many rounds close less than a hundredth of the largest gap. */
const PATIENCE = 20;
/** Benchmarks can follow from each other, as a parent's does from those of all its children. */
const RIDGE = 1e-9;

const notNegative: Restriction = (_, wanted) => wanted.map((value) => Math.max(0, value));

/** Twelve factors with a mean of 1: each calendar month's median ratio to the year around it. */
function seasonOf(path: Float64Array): number[] {
  const ratios: number[][] = Array.from({ length: 12 }, () => []);
  for (let month = 6; month < path.length - 6; month++) {
    const level = (mean(path, month - 6, month + 5) + mean(path, month - 5, month + 6)) / 2;
    if (level > 0) ratios[month % 12].push(path[month] / level);
  }
  const factors = ratios.map((own) => quantile(own, 0.5));
  const average = mean(factors);
  return factors.map((factor) => (average > 0 ? factor / average : 1));
}

/** A shift that starts from nothing, grows evenly, and levels off within the benchmark's months. */
function rampOf({ from, to }: Benchmark, length: number): Float64Array {
  const ramp = new Float64Array(length);
  let height = 0;
  for (let month = 0; month < length; month++) {
    height += Math.max(0, Math.min(1, (to - month + 1) / (to - from + 1)));
    ramp[month] = height;
  }
  return ramp;
}

/**
 * Bends paths until they meet their benchmarks. The shift is the one with the least squared month-to-month change that
 * starts from zero (Denton's benchmarking), multiplied by the path's season. Paths that are tied by sums shift together,
 * as `covariances` says. Seasons and the restriction make one step inexact, so it is repeated on what is left.
 */
export function bend(
  paths: readonly Float64Array[],
  benchmarks: readonly Benchmark[],
  covariances: readonly number[][] = [[1]],
  restrict: Restriction = notNegative,
): Bent {
  const { length } = paths[0];
  const ramps = benchmarks.map((benchmark) => rampOf(benchmark, length));
  const system = new LuDecomposition(
    benchmarks.map(({ path, from, to }, row) =>
      benchmarks.map(
        (other, k) => covariances[path][other.path] * mean(ramps[k], from, to) * (k === row ? 1 + RIDGE : 1),
      ),
    ),
  );
  const allMonths = Array.from({ length }, (_, month) => month);
  const isChecked = (month: number): boolean => benchmarks.some(({ from, to }) => from <= month && month <= to);
  const [checkedMonths, otherMonths] = [allMonths.filter(isChecked), allMonths.filter((month) => !isChecked(month))];
  const largestOf = (gaps: number[]): number => Math.max(...gaps.map(Math.abs));

  const attempt = (seasons: readonly number[][]): Bent => {
    const wanted = paths.map((path) => path.slice());
    const bent = paths.map((path) => path.slice());
    const restrictMonths = (months: readonly number[]): void => {
      for (const month of months) {
        const values = restrict(
          month,
          wanted.map((path) => path[month]),
        );
        for (let path = 0; path < bent.length; path++) bent[path][month] = values[path];
      }
    };
    const measure = (): number[] =>
      benchmarks.map(({ path, from, to, mean: goal }) => goal - mean(bent[path], from, to));
    const largest: number[] = [];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const weights = system.solve(Matrix.columnVector(measure())).getColumn(0);
      wanted.forEach((values, path) => {
        ramps.forEach((ramp, k) => {
          const weight = weights[k] * covariances[path][benchmarks[k].path];
          if (weight === 0) return;
          for (let month = 0; month < length; month++)
            values[month] += weight * ramp[month] * seasons[path][month % 12];
        });
      });
      restrictMonths(checkedMonths);
      largest.push(largestOf(measure()));
      const isStuck = round >= PATIENCE && !(largest[round] < 0.99 * largest[round - PATIENCE]);
      if (largest[round] <= CLOSE_ENOUGH || isStuck || largest[round] > 100 * largest[0]) break;
    }
    restrictMonths(otherMonths);
    return { paths: bent, gaps: measure() };
  };

  const seasonal = attempt(paths.map(seasonOf));
  if (largestOf(seasonal.gaps) <= CLOSE_ENOUGH) return seasonal;
  // A season can rule out a benchmark, as when the only months that it covers are ones in which the business is closed.
  const level = attempt(paths.map(() => new Array(12).fill(1)));
  return largestOf(seasonal.gaps) <= largestOf(level.gaps) ? seasonal : level;
}
