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

/**
 * Locally linear loess over an odd `span` of points. It fits every second point and the last, and interpolates between
 * them: STL's "jump" is a tenth of the span rounded up, which is 2 for both of its monthly spans.
 */
export class LoessSmoother {
  private readonly span: number;
  /** By the fitted point's position within its window. */
  private readonly kernels: number[][];

  constructor(span: number) {
    this.span = span;
    this.kernels = Array.from({ length: span }, (_, position) => localLineWeights(span, position));
  }

  /** Fills `smoothed` from as many leading `values`. They must be different arrays, at least a span long. */
  smooth(values: Float64Array, smoothed: Float64Array): void {
    const { span, kernels } = this;
    const last = smoothed.length - 1;
    const half = span >> 1;
    const central = kernels[half];
    let at = 0;
    for (; at < half; at += 2) smoothed[at] = weightedSum(kernels[at], values, 0, 1);
    // Four interior points at once: their sums are independent, so the processor overlaps them.
    for (; at + 6 + half <= last; at += 8) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      for (let i = 0, t = at - half; i < span; i++, t++) {
        const weight = central[i];
        first += weight * values[t];
        second += weight * values[t + 2];
        third += weight * values[t + 4];
        fourth += weight * values[t + 6];
      }
      smoothed[at] = first;
      smoothed[at + 2] = second;
      smoothed[at + 4] = third;
      smoothed[at + 6] = fourth;
    }
    for (; at < last + 2; at += 2) {
      const point = Math.min(at, last);
      const windowStart = Math.min(point - half, last + 1 - span);
      smoothed[point] = weightedSum(kernels[point - windowStart], values, windowStart, 1);
    }
    for (let t = 1; t < last; t += 2) smoothed[t] = smoothed[t - 1] + (smoothed[t + 1] - smoothed[t - 1]) / 2;
  }
}
