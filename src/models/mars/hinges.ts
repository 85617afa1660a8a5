/** `max(0, x - knot)` if it rises, `max(0, knot - x)` if it falls. */
export interface Hinge {
  readonly knot: number;
  readonly rises: boolean;
}

export function hingeValue({ knot, rises }: Hinge, x: number): number {
  return Math.max(0, rises ? x - knot : knot - x);
}

/**
 * The sums that least squares needs to regress `y` on hinges of `x = 0 .. n - 1` and an intercept.
 * Equal spacing gives each in constant time, so that no design matrix is built. All products are about the mean.
 */
export class HingeMoments {
  readonly n: number;
  readonly responseMean: number;
  readonly totalSumOfSquares: number;
  /** The response's product with the rising hinge at each knot. */
  private readonly risingProducts: Float64Array;

  constructor(y: Float64Array) {
    const n = y.length;
    let total = 0;
    for (let x = 0; x < n; x++) total += y[x];
    this.n = n;
    this.responseMean = total / n;
    this.risingProducts = new Float64Array(n);
    let sumOfSquares = 0;
    let sumAbove = 0;
    let product = 0;
    for (let x = n - 1; x >= 0; x--) {
      // Friedman's update (equation 52): moving the knot one step left raises the hinge by 1 at every point above it.
      product += sumAbove;
      this.risingProducts[x] = product;
      const deviation = y[x] - this.responseMean;
      sumAbove += deviation;
      sumOfSquares += deviation * deviation;
    }
    this.totalSumOfSquares = sumOfSquares;
  }

  mean(hinge: Hinge): number {
    const height = this.height(hinge);
    return (height * (height + 1)) / (2 * this.n);
  }

  /** A falling hinge is the rising one less the straight line, which is the hinge that rises from 0. */
  productWithResponse({ knot, rises }: Hinge): number {
    return this.risingProducts[knot] - (rises ? 0 : this.risingProducts[0]);
  }

  product(a: Hinge, b: Hinge): number {
    return this.uncentredProduct(a, b) - this.n * this.mean(a) * this.mean(b);
  }

  private uncentredProduct(a: Hinge, b: Hinge): number {
    if (a.rises !== b.rises) {
      const overlap = Math.max(0, a.rises ? b.knot - a.knot : a.knot - b.knot);
      return ((overlap - 1) * overlap * (overlap + 1)) / 6;
    }
    const shared = Math.min(this.height(a), this.height(b));
    return (shared * (shared + 1) * (2 * shared + 1 + 3 * Math.abs(a.knot - b.knot))) / 6;
  }

  private height({ knot, rises }: Hinge): number {
    return rises ? this.n - 1 - knot : knot;
  }
}
