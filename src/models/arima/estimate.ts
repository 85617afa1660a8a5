import { hasRootsBeyond, reflectRootsOutward } from "../../numerics/polynomial.ts";
import { minimiseVariableMetric } from "../../numerics/variable-metric.ts";
import { ConditionalSquares } from "./conditional.ts";
import type { Differenced } from "./differencing.ts";
import { ExactLikelihood } from "./exact.ts";
import { type Factor, factorsOf } from "./factor.ts";
import { type ArimaOrder, coefficientCount } from "./order.ts";
import { Reparametrised } from "./parameters.ts";

export interface Estimate {
  readonly order: ArimaOrder;
  readonly coefficients: Float64Array;
  /** Not finite if the estimation failed. */
  readonly aic: number;
  readonly aicc: number;
  readonly converged: boolean;
  /** What was minimised, and where it ended. */
  readonly objective: Reparametrised;
  readonly point: Float64Array;
}

/** Minimises the conditional sum of squares, starting from white noise. */
export function estimateConditional(data: Differenced, order: ArimaOrder): Estimate {
  const squares = new ConditionalSquares(data.values, order, meanScale(data, order));
  const objective = new Reparametrised(squares, coefficientCount(order), [], meanScale(data, order));
  const { point, value, converged } = minimiseVariableMetric(objective, objective.toPoint(whiteNoise(data, order)));
  const coefficients = objective.toCoefficients(point).slice();
  return { order, coefficients, ...criteria(data, order, value), converged, objective, point };
}

/** The conditional estimate as a start for the exact one. Undefined if it failed or is not stationary. */
export function startFrom(data: Differenced, conditional: Estimate): Float64Array | undefined {
  const { order, coefficients, aic, converged } = conditional;
  if (!Number.isFinite(aic)) return undefined;
  if (!converged) return whiteNoise(data, order);
  const { ar, seasonalAr } = factorsOf(order);
  const stationary = [ar, seasonalAr].every((factor) => hasRootsBeyond(factor.load(coefficients).polynomial, 1));
  return stationary ? coefficients : undefined;
}

/** Maximises the exact likelihood from a stationary start. The moving averages come out invertible. */
export function estimateExact(data: Differenced, order: ArimaOrder, start: Float64Array): Estimate {
  const { ar, seasonalAr, ma, seasonalMa } = factorsOf(order);
  const likelihood = new ExactLikelihood(data, order);
  const objective = new Reparametrised(likelihood, start.length, [ar, seasonalAr], meanScale(data, order));
  const minimum = minimiseVariableMetric(objective, makeInvertible(objective.toPoint(start), [ma, seasonalMa]));
  const point = makeInvertible(minimum.point, [ma, seasonalMa]);
  const coefficients = objective.toCoefficients(point).slice();
  const { converged, value } = minimum;
  return { order, coefficients, ...criteria(data, order, value), converged, objective, point };
}

export function whiteNoise(data: Differenced, order: ArimaOrder): Float64Array {
  const coefficients = new Float64Array(coefficientCount(order));
  if (order.constant) coefficients[coefficients.length - 1] = data.mean;
  return coefficients;
}

/** Ten standard errors make a unit step in the mean about as weighty as one in a coefficient. */
function meanScale(data: Differenced, order: ArimaOrder): number {
  return order.constant && data.meanError > 0 ? 10 * data.meanError : 1;
}

function makeInvertible(point: Float64Array, movingAverages: readonly Factor[]): Float64Array {
  for (const factor of movingAverages) {
    point.set(reflectRootsOutward(factor.load(point).polynomial).subarray(1), factor.offset);
  }
  return point;
}

/** Akaike's criterion and its small-sample correction, from an objective's value. The variance is a parameter too. */
export function criteria(data: Differenced, order: ArimaOrder, value: number): { aic: number; aicc: number } {
  const n = data.values.length;
  const parameters = coefficientCount(order) + 1;
  const aic = n * (2 * value + 1 + Math.log(2 * Math.PI)) + 2 * parameters;
  return { aic, aicc: aic + (2 * parameters * (parameters + 1)) / (n - parameters - 1) };
}
