// Loess on equally spaced points, as STL uses it: Cleveland, Cleveland, McRae and Terpenning (1990),
// "STL: A Seasonal-Trend Decomposition Procedure Based on Loess", section 2.1.
// Without robustness weights a fit is a weighted sum whose weights do not depend on the data.

/** A distance within this share of the bandwidth counts as none, as in R. */
const NEGLIGIBLE_DISTANCE = 0.001;

function tricube(distance: number): number {
  if (distance <= NEGLIGIBLE_DISTANCE) return 1;
  if (distance >= 1) return 0;
  const base = 1 - distance * distance * distance;
  return base * base * base;
}

/**
 * Weights of the points `0 .. count - 1` in a locally constant fit at `position`, which may lie outside them.
 * A `span` beyond `count` widens the neighbourhood by half the excess.
 */
export function localMeanWeights(count: number, position: number, span: number): number[] {
  const bandwidth = Math.max(position, count - 1 - position) + Math.floor(Math.max(0, span - count) / 2);
  // A short plain array is far cheaper to allocate than a typed one.
  const weights: number[] = [];
  let total = 0;
  for (let i = 0; i < count; i++) {
    weights.push(tricube(Math.abs(i - position) / bandwidth));
    total += weights[i];
  }
  for (let i = 0; i < count; i++) weights[i] /= total;
  return weights;
}

/** Weights of the points `0 .. span - 1` in a locally linear fit at `position`. */
function localLineWeights(span: number, position: number): number[] {
  const weights = localMeanWeights(span, position, span);
  const centre = weights.reduce((sum, weight, i) => sum + weight * i, 0);
  const variance = weights.reduce((sum, weight, i) => sum + weight * (i - centre) ** 2, 0);
  if (variance === 0) return weights;
  return weights.map((weight, i) => weight * (1 + ((position - centre) * (i - centre)) / variance));
}

export function weightedSum(weights: readonly number[], values: Float64Array, first: number, stride: number): number {
  let sum = 0;
  for (let i = 0, at = first; i < weights.length; i++, at += stride) sum += weights[i] * values[at];
  return sum;
}

/** Locally linear loess over an odd `span` of points. It fits every `jump`-th point and the last, and interpolates. */
export class LoessSmoother {
  private readonly span: number;
  private readonly jump: number;
  /** By the fitted point's position within its window. */
  private readonly kernels: number[][];

  constructor(span: number, jump: number) {
    this.span = span;
    this.jump = jump;
    this.kernels = Array.from({ length: span }, (_, position) => localLineWeights(span, position));
  }

  /** Fills `smoothed` from as many leading `values`. They must be different arrays, at least a span long. */
  smooth(values: Float64Array, smoothed: Float64Array): void {
    const { span, jump, kernels } = this;
    const last = smoothed.length - 1;
    smoothed[0] = weightedSum(kernels[0], values, 0, 1);
    for (let from = 0; from < last; from += jump) {
      const to = Math.min(from + jump, last);
      const windowStart = Math.min(Math.max(to - (span >> 1), 0), last + 1 - span);
      smoothed[to] = weightedSum(kernels[to - windowStart], values, windowStart, 1);
      const slope = (smoothed[to] - smoothed[from]) / (to - from);
      for (let i = from + 1; i < to; i++) smoothed[i] = smoothed[from] + slope * (i - from);
    }
  }
}
