import { forwardPass } from "./forward.ts";
import { HingeMoments, hingeValue } from "./hinges.ts";
import { gcv, prune } from "./prune.ts";
import { type HingeRegression, regress } from "./regression.ts";

/** A standard deviation below this share of the level is rounding error, which has no knots to find. */
const FLAT_TOLERANCE = 1e-12;

export interface Spline extends HingeRegression {
  readonly gcv: number;
  /** NaN for a flat response, as is `generalizedRsq`. */
  readonly rsq: number;
  readonly generalizedRsq: number;
}

/** MARS (Friedman 1991) of `y` on its index. */
export function fitSpline(y: Float64Array): Spline {
  const moments = new HingeMoments(y);
  const { n, responseMean, totalSumOfSquares } = moments;
  const isFlat = Math.sqrt(totalSumOfSquares / n) <= FLAT_TOLERANCE * Math.abs(responseMean);
  const hinges = isFlat ? [] : prune(forwardPass(moments), moments);
  const regression = regress(hinges, moments);
  const rss = regression.leadingRss[hinges.length];
  const score = gcv(rss, hinges.length, n);
  return {
    ...regression,
    gcv: score,
    rsq: isFlat ? Number.NaN : 1 - rss / totalSumOfSquares,
    generalizedRsq: isFlat ? Number.NaN : 1 - score / gcv(totalSumOfSquares, 0, n),
  };
}

export function splineValue({ intercept, hinges, coefficients }: Spline, x: number): number {
  let value = intercept;
  for (let i = 0; i < hinges.length; i++) value += coefficients[i] * hingeValue(hinges[i], x);
  return value;
}
