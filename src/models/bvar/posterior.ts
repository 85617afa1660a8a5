import type { LaggedSeries } from "./lags.ts";
import { crossProducts, type Moments } from "./moments.ts";
import { CROSS_TIGHTNESS, type Hyperprior, minnesotaPrior, OWN_TIGHTNESS, type Tightness } from "./prior.ts";

export interface Posterior {
  /** The posterior mean of each equation: series after series, block after block. */
  readonly coefficients: readonly Float64Array[];
  readonly tightness: Tightness;
  /** Of the outcome's equation. */
  readonly rsq: number;
}

/** The grid of each tightness, as multiples of its hyperprior's median. */
const MULTIPLES = [1 / 3, 1, 3];

/** One equation's posterior mean and log marginal likelihood, by Cholesky factors kept in `factor`. */
function solveEquation(
  { size, months, xx, xy, yy }: Moments,
  equation: number,
  tightness: Tightness,
  factor: Float64Array,
): { mean: Float64Array; logLikelihood: number } {
  const { centres, precisions } = minnesotaPrior(size, equation, tightness);
  const mean = new Float64Array(size);
  let unexplained = yy[equation];
  let logDeterminant = 0;
  for (let i = 0; i < size; i++) {
    const row = i * size;
    let pivot = xx[row + i] + precisions[i];
    let target = xy[equation][i] + precisions[i] * centres[i];
    unexplained += precisions[i] * centres[i] ** 2;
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
  const choose = ({ median, logDeviation }: Hyperprior, at: (value: number) => Tightness): number => {
    const scores = MULTIPLES.map((multiple) => {
      const { logLikelihood } = solveEquation(moments, 0, at(median * multiple), factor);
      return logLikelihood - (Math.log(multiple) / logDeviation) ** 2 / 2;
    });
    const best = Math.max(...scores);
    const weights = scores.map((score) => Math.exp(score - best));
    const logSum = weights.reduce((sum, weight, i) => sum + weight * Math.log(MULTIPLES[i]), 0);
    return median * Math.exp(logSum / weights.reduce((sum, weight) => sum + weight));
  };
  const own = choose(OWN_TIGHTNESS, (value) => ({ own: value, cross: CROSS_TIGHTNESS.median }));
  const cross = system.length > 1 ? choose(CROSS_TIGHTNESS, (value) => ({ own, cross: value })) : 0;
  const tightness = { own, cross };
  const coefficients = system.map((_, equation) => solveEquation(moments, equation, tightness, factor).mean);
  return { coefficients, tightness, rsq: explainedShare(moments, coefficients[0]) };
}
