import type { FittedModel } from "../model.ts";
import { Differenced, differenceUntilStationary, isConstant } from "./differencing.ts";
import { criteria, estimateConditional, estimateExact, startFrom, whiteNoise } from "./estimate.ts";
import { ExactLikelihood } from "./exact.ts";
import { type ArimaOrder, checkOrder, formatOrder, nameCoefficients, PERIOD } from "./order.ts";
import { searchOrders } from "./search.ts";

export interface ArimaFit extends FittedModel {
  readonly order: ArimaOrder;
  /** Not finite where the fit is perfect or the series too short for it. */
  readonly aicc: number;
  /** The innovation variance, corrected for the coefficients estimated. */
  readonly sigma2: number;
}

/** Chooses the order as R's `auto.arima(y, D = 1)` does, and fits it. The series needs 13 months. */
export function fitAutoArima(series: Float64Array): ArimaFit {
  requireMonths(series, 0, 1);
  if (isConstant(series)) return fitWhiteNoise(new Differenced(series, 0, 0));
  const data = differenceUntilStationary(series);
  const best = isConstant(data.values) ? undefined : searchOrders(data, series.length);
  return best ? toFit(data, best.order, best.coefficients) : fitWhiteNoise(data);
}

/**
 * Fits one order by exact maximum likelihood. Unlike the search it accepts roots near the unit circle.
 * A series that leaves nothing to estimate, such as a constant one, gets coefficients of zero.
 */
export function fitArima(series: Float64Array, order: ArimaOrder): ArimaFit {
  checkOrder(order);
  requireMonths(series, order.d, order.D);
  const data = new Differenced(series, order.d, order.D);
  const noise = whiteNoise(data, order);
  for (const start of [startFrom(data, estimateConditional(data, order)), noise]) {
    const estimate = start && estimateExact(data, order, start);
    if (estimate && Number.isFinite(estimate.objective.value(estimate.point))) {
      return toFit(data, order, estimate.coefficients);
    }
  }
  return toFit(data, order, noise);
}

function requireMonths(series: Float64Array, d: number, D: number): void {
  const needed = d + PERIOD * D + 1;
  if (series.length < needed) throw new RangeError(`This ARIMA needs ${needed} months, but got ${series.length}`);
}

function fitWhiteNoise(data: Differenced): ArimaFit {
  const { d, D } = data;
  const order = { p: 0, d, q: 0, P: 0, D, Q: 0, constant: d + D <= 1 };
  return toFit(data, order, whiteNoise(data, order));
}

function toFit(data: Differenced, order: ArimaOrder, coefficients: Float64Array): ArimaFit {
  const likelihood = new ExactLikelihood(data, order);
  const value = likelihood.value(coefficients);
  // The likelihood of a perfect fit has no bound, and would otherwise measure rounding error.
  const perfect = order.constant && isConstant(data.values);
  const { aic, aicc } = criteria(data, order, perfect ? Number.NEGATIVE_INFINITY : value);
  const sigma2 = likelihood.squares / Math.max(1, data.values.length - coefficients.length);
  const orNull = (figure: number): number | null => (Number.isFinite(figure) ? figure : null);
  return {
    order,
    aicc,
    sigma2,
    predict: (horizon) => data.integrate(likelihood.forecast(coefficients, horizon)),
    summary: () => ({
      form: formatOrder(order),
      aic: orNull(aic) ?? Number.NaN,
      details: { coefficients: nameCoefficients(order, coefficients), aicc: orNull(aicc), sigma2: orNull(sigma2) },
    }),
  };
}
