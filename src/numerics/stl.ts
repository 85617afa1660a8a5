// STL: Cleveland, Cleveland, McRae and Terpenning (1990), "STL: A Seasonal-Trend Decomposition Procedure Based on
// Loess", with the settings that R documents for `stl(y, s.window = "periodic")` on monthly data.
import { LoessSmoother, localMeanWeights, weightedSum } from "./loess.ts";
import { zeros } from "./zeros.ts";

const PERIOD = 12;
const INNER_PASSES = 2;
/** Spans are the paper's least odd numbers above 1.5 periods and one period. */
const trendSmoother = new LoessSmoother(19);
const lowPassSmoother = new LoessSmoother(13);

/** More than two full periods. */
export const STL_MIN_LENGTH = 2 * PERIOD + 1;

/** Both are as long as the series. What they leave of it is the remainder. */
export interface Decomposition {
  trend: Float64Array;
  /** Repeats exactly every 12 values. */
  season: Float64Array;
}

/** Working space, reused between calls because allocating it costs as much as a smoothing pass. */
let scratch = new Float64Array(0);

/** Splits a monthly series of at least `STL_MIN_LENGTH` values into a trend and a periodic season. */
export function stl(values: Float64Array): Decomposition {
  const n = values.length;
  if (n < STL_MIN_LENGTH) throw new RangeError(`STL needs ${STL_MIN_LENGTH} values, but got ${n}`);
  const trend = zeros(n);
  const season = zeros(n);
  if (scratch.length < 2 * n + 2 * PERIOD) scratch = new Float64Array(2 * n + 2 * PERIOD);
  const work = scratch.subarray(0, n);
  const cycle = scratch.subarray(n, 2 * n + 2 * PERIOD);
  const kernels = kernelsFor(n);

  for (let pass = 0; pass < INNER_PASSES; pass++) {
    for (let t = 0; t < n; t++) work[t] = values[t] - trend[t];
    for (let month = 0; month < PERIOD; month++) {
      smoothSubseries(work, month, kernels[month < n % PERIOD ? 1 : 0], cycle);
    }
    season.set(cycle.subarray(PERIOD, PERIOD + n));
    lowPassFilter(cycle, work);
    for (let t = 0; t < n; t++) {
      season[t] -= work[t];
      work[t] = values[t] - season[t];
    }
    trendSmoother.smooth(work, trend);
  }
  averageByMonth(season);
  return { trend, season };
}

/** The next `horizon` values of a periodic season. */
export function extendSeason(season: Float64Array, horizon: number): Float64Array {
  const future = zeros(horizon);
  for (let h = 0; h < horizon; h++) future[h] = season[season.length - PERIOD + (h % PERIOD)];
  return future;
}

/** Weights for a cycle-subseries' first and last years, and for the year beyond each. */
type SubseriesKernels = Record<"before" | "first" | "last" | "after", number[]>;

function subseriesKernels(years: number, span: number): SubseriesKernels {
  const at = (position: number) => localMeanWeights(years, position, span);
  return { before: at(-1), first: at(0), last: at(years - 1), after: at(years) };
}

/** Kernels are kept for series of up to 50 years. Longer ones are rare, and theirs are large. */
const LONGEST_CACHED = 600;
const kernelsByLength = new Map<number, SubseriesKernels[]>();

/** The kernels for the calendar months that a series of `n` values has fewer of, and for those it has one more of. */
function kernelsFor(n: number): SubseriesKernels[] {
  let kernels = kernelsByLength.get(n);
  if (!kernels) {
    const wholeYears = Math.floor(n / PERIOD);
    kernels = [wholeYears, wholeYears + 1].map((years) => subseriesKernels(years, 10 * n + 1));
    if (n <= LONGEST_CACHED) kernelsByLength.set(n, kernels);
  }
  return kernels;
}

/**
 * Smooths one calendar month's values into `cycle`, which runs a year further at both ends.
 * The periodic span's jump is longer than the subseries, so only its ends are fitted.
 */
function smoothSubseries(values: Float64Array, month: number, kernels: SubseriesKernels, cycle: Float64Array): void {
  const years = kernels.first.length;
  const first = weightedSum(kernels.first, values, month, PERIOD);
  const slope = (weightedSum(kernels.last, values, month, PERIOD) - first) / (years - 1);
  cycle[month] = weightedSum(kernels.before, values, month, PERIOD);
  for (let year = 0; year < years; year++) cycle[month + (year + 1) * PERIOD] = first + slope * year;
  cycle[month + (years + 1) * PERIOD] = weightedSum(kernels.after, values, month, PERIOD);
}

/** Moving averages of 12, 12 and 3, which use up `cycle` and its two extra years, then loess. */
function lowPassFilter(cycle: Float64Array, filtered: Float64Array): void {
  let length = cycle.length;
  for (const width of [PERIOD, PERIOD, 3]) length = movingAverageInPlace(cycle, length, width);
  lowPassSmoother.smooth(cycle, filtered);
}

/** Replaces the leading `length` values by their moving averages, and returns how many those are. */
function movingAverageInPlace(values: Float64Array, length: number, width: number): number {
  const count = length - width + 1;
  let sum = 0;
  for (let t = 0; t < width - 1; t++) sum += values[t];
  for (let t = 0; t < count; t++) {
    const leaving = values[t];
    sum += values[t + width - 1];
    values[t] = sum / width;
    sum -= leaving;
  }
  return count;
}

function averageByMonth(season: Float64Array): void {
  for (let month = 0; month < PERIOD; month++) {
    let sum = 0;
    for (let t = month; t < season.length; t += PERIOD) sum += season[t];
    const mean = sum / Math.ceil((season.length - month) / PERIOD);
    for (let t = month; t < season.length; t += PERIOD) season[t] = mean;
  }
}
