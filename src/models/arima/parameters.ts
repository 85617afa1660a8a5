import type { Objective } from "../../numerics/variable-metric.ts";
import type { Factor } from "./factor.ts";

/**
 * An objective in the optimiser's coordinates. The mean is in units of `meanScale`, and each of `stationary` is
 * given by the inverse tanh of its partial autocorrelations, so that it cannot leave the stationary region
 * (Jones 1980).
 */
export class Reparametrised implements Objective {
  private readonly inner: Objective;
  private readonly stationary: readonly Factor[];
  private readonly meanScale: number;
  private readonly coefficients: Float64Array;
  /** Row k holds the coefficients after step k of the Durbin-Levinson recursion, the partial autocorrelation last. */
  private readonly steps: Float64Array;

  /** `meanScale` is 1 for a model without a mean. */
  constructor(inner: Objective, size: number, stationary: readonly Factor[], meanScale: number) {
    this.inner = inner;
    this.stationary = stationary;
    this.meanScale = meanScale;
    this.coefficients = new Float64Array(size);
    this.steps = new Float64Array(size * size);
  }

  value(point: Float64Array): number {
    return this.inner.value(this.toCoefficients(point));
  }

  gradient(into: Float64Array): void {
    this.inner.gradient(into);
    this.pullBack(into);
  }

  /** The result is overwritten by the next call. */
  toCoefficients(point: Float64Array): Float64Array {
    const { coefficients, steps } = this;
    const size = point.length;
    coefficients.set(point);
    if (size > 0) coefficients[size - 1] *= this.meanScale;
    for (const { offset, degree } of this.stationary) {
      for (let k = 0; k < degree; k++) {
        const row = k * size + offset;
        const partial = Math.tanh(point[offset + k]);
        steps[row + k] = partial;
        for (let j = 0; j < k; j++) steps[row + j] = steps[row - size + j] - partial * steps[row - size + k - 1 - j];
      }
      for (let j = 0; j < degree; j++) coefficients[offset + j] = steps[(degree - 1) * size + offset + j];
    }
    return coefficients;
  }

  /** The coefficients must be stationary. */
  toPoint(coefficients: Float64Array): Float64Array {
    const point = coefficients.slice();
    if (point.length > 0) point[point.length - 1] /= this.meanScale;
    for (const { offset, degree } of this.stationary) {
      for (let k = degree - 1; k >= 0; k--) {
        const partial = point[offset + k];
        mixWithReverse(point, offset, k, partial, 1 / (1 - partial * partial));
        point[offset + k] = Math.atanh(partial);
      }
    }
    return point;
  }

  /** Turns derivatives by the coefficients into derivatives by the point last converted, in place. */
  pullBack(derivatives: Float64Array): void {
    const { steps } = this;
    const size = derivatives.length;
    derivatives[size - 1] *= this.meanScale;
    for (const { offset, degree } of this.stationary) {
      for (let k = degree - 1; k >= 0; k--) {
        const row = k * size + offset;
        const partial = steps[row + k];
        let byPartial = derivatives[offset + k];
        for (let j = 0; j < k; j++) byPartial -= derivatives[offset + j] * steps[row - size + k - 1 - j];
        derivatives[offset + k] = byPartial * (1 - partial * partial);
        mixWithReverse(derivatives, offset, k, -partial, 1);
      }
    }
  }
}

/** Replaces a stretch `x` of `terms` by `scale (x + weight reverse(x))`. */
function mixWithReverse(terms: Float64Array, offset: number, count: number, weight: number, scale: number): void {
  for (let low = offset, high = offset + count - 1; low <= high; low++, high--) {
    const first = terms[low];
    const last = terms[high];
    terms[low] = scale * (first + weight * last);
    terms[high] = scale * (last + weight * first);
  }
}
