import { B, BLOCK_ENDS, BLOCKS, type LaggedSeries } from "./lags.ts";

/** The prior standard deviation of a first lag: of the equation's own series, and of all the others together. */
export interface Tightness {
  readonly own: number;
  readonly cross: number;
}

export interface Posterior {
  /** The posterior mean of each equation: series after series, block after block. */
  readonly coefficients: readonly Float64Array[];
  readonly tightness: Tightness;
  /** Of the outcome's equation. */
  readonly rsq: number;
}

/** Weighted cross-products of the regressors (X) and the equations' targets (y). */
interface Moments {
  readonly size: number;
  readonly months: number;
  /** Lower triangle, row by row in a square. */
  readonly xx: Float64Array;
  readonly xy: readonly Float64Array[];
  readonly yy: readonly number[];
}

const FIRST_MONTH_FITTED = 4;
const MULTIPLES = [1 / 3, 1, 3];

function dot(a: Float64Array, b: Float64Array, end: number): number {
  let even = 0;
  let odd = 0;
  let t = FIRST_MONTH_FITTED;
  for (; t + 1 < end; t += 2) {
    even += a[t] * b[t];
    odd += a[t + 1] * b[t + 1];
  }
  return even + odd + (t < end ? a[t] * b[t] : 0);
}

/** Months in which the outcome is in a shock count less, as in Lenza and Primiceri (2022). */
function crossProducts(system: readonly LaggedSeries[]): Moments {
  const end = Math.min(...system.map(({ growth }) => growth.length));
  const { trust } = system[0].prepared;
  const regressors = system.flatMap(({ blocks }) => blocks);
  const size = regressors.length;
  const weighted = new Float64Array(end);
  const weigh = (column: Float64Array): void => {
    for (let t = 0; t < end; t++) weighted[t] = trust[t] * column[t];
  };
  const xx = new Float64Array(size * size);
  const xy = system.map(() => new Float64Array(size));
  for (let i = 0; i < size; i++) {
    weigh(regressors[i]);
    for (let j = 0; j <= i; j++) xx[i * size + j] = dot(weighted, regressors[j], end);
    for (let k = 0; k < system.length; k++) xy[k][i] = dot(weighted, system[k].growth, end);
  }
  const yy = system.map(({ growth }) => {
    weigh(growth);
    return dot(weighted, growth, end);
  });
  let months = 0;
  for (let t = FIRST_MONTH_FITTED; t < end; t++) months += trust[t];
  return { size, months, xx, xy, yy };
}

/** Minnesota prior (Litterman 1986): centred on a random walk, and tighter for distant lags and for other series. */
function priorPrecisions(size: number, equation: number, { own, cross }: Tightness): Float64Array {
  const others = size / BLOCKS - 1;
  const precisions = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const lag = BLOCK_ENDS[i % BLOCKS];
    precisions[i] =
      Math.floor(i / BLOCKS) === equation
        ? lag ** (2 * B.decay) / own ** 2
        : (others * lag ** (2 * B.cdecay)) / cross ** 2;
  }
  return precisions;
}

/** One equation's posterior mean and log marginal likelihood, by Cholesky factors kept in `factor`. */
function solveEquation(
  { size, months, xx, xy, yy }: Moments,
  equation: number,
  tightness: Tightness,
  factor: Float64Array,
): { mean: Float64Array; logLikelihood: number } {
  const precisions = priorPrecisions(size, equation, tightness);
  const mean = new Float64Array(size);
  let unexplained = yy[equation];
  let logDeterminant = 0;
  for (let i = 0; i < size; i++) {
    const row = i * size;
    let pivot = xx[row + i] + precisions[i];
    let target = xy[equation][i];
    for (let j = 0; j < i; j++) {
      let sum = xx[row + j];
      for (let k = 0; k < j; k++) sum -= factor[row + k] * factor[j * size + k];
      const entry = sum / factor[j * size + j];
      factor[row + j] = entry;
      pivot -= entry * entry;
      target -= entry * mean[j];
    }
    // In exact arithmetic the prior keeps the pivot at least this large.
    pivot = Math.max(pivot, precisions[i]);
    factor[row + i] = Math.sqrt(pivot);
    logDeterminant += Math.log(pivot / precisions[i]);
    mean[i] = target / factor[row + i];
    unexplained -= mean[i] ** 2;
  }
  for (let i = size - 1; i >= 0; i--) {
    mean[i] /= factor[i * size + i];
    for (let j = 0; j < i; j++) mean[j] -= factor[i * size + j] * mean[i];
  }
  return { mean, logLikelihood: -(logDeterminant + months * Math.log(1 + Math.max(unexplained, 0))) / 2 };
}

function explainedShare({ size, xx, xy, yy }: Moments, mean: Float64Array): number {
  let explained = 0;
  for (let i = 0; i < size; i++) {
    explained += mean[i] * (2 * xy[0][i] - mean[i] * xx[i * size + i]);
    for (let j = 0; j < i; j++) explained -= 2 * mean[i] * mean[j] * xx[i * size + j];
  }
  return yy[0] > 1e-6 ? explained / yy[0] : Number.NaN;
}

/**
 * Fits every equation on the months that all series have. Each tightness is its posterior mean over a grid, by the
 * marginal likelihood of the outcome's equation and a log-normal hyperprior (Giannone, Lenza and Primiceri 2015).
 */
export function estimate(system: readonly LaggedSeries[]): Posterior {
  const moments = crossProducts(system);
  const factor = new Float64Array(moments.size ** 2);
  const choose = (centre: number, sd: number, at: (value: number) => Tightness): number => {
    const scores = MULTIPLES.map(
      (multiple) =>
        solveEquation(moments, 0, at(centre * multiple), factor).logLikelihood - (Math.log(multiple) / sd) ** 2 / 2,
    );
    const best = Math.max(...scores);
    const weights = scores.map((score) => Math.exp(score - best));
    const logSum = weights.reduce((sum, weight, i) => sum + weight * Math.log(MULTIPLES[i]), 0);
    return centre * Math.exp(logSum / weights.reduce((sum, weight) => sum + weight));
  };
  const own = choose(B.own, B.ownSd, (value) => ({ own: value, cross: B.cross }));
  const cross = system.length > 1 ? choose(B.cross, B.crossSd, (value) => ({ own, cross: value })) : 0;
  const tightness = { own, cross };
  const coefficients = system.map((_, equation) => solveEquation(moments, equation, tightness, factor).mean);
  return { coefficients, tightness, rsq: explainedShare(moments, coefficients[0]) };
}
