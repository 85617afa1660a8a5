export const PERIOD = 12;

/** ARIMA(p,d,q)(P,D,Q)[12]. */
export interface ArimaOrder {
  readonly p: number;
  readonly d: number;
  readonly q: number;
  readonly P: number;
  readonly D: number;
  readonly Q: number;
  /** Whether the differenced series has a mean: a drift after one difference of either kind. */
  readonly constant: boolean;
}

/** Coefficients are held in one array, in R's order: AR, MA, seasonal AR, seasonal MA, and the mean last. */
export function coefficientCount({ p, q, P, Q, constant }: ArimaOrder): number {
  return p + q + P + Q + (constant ? 1 : 0);
}

/** The form as R writes it. */
export function formatOrder({ p, d, q, P, D, Q, constant }: ArimaOrder): string {
  const form = `ARIMA(${p},${d},${q})${P + D + Q > 0 ? `(${P},${D},${Q})[${PERIOD}]` : ""}`;
  if (d + D === 0) return `${form} with ${constant ? "non-zero" : "zero"} mean`;
  return constant ? `${form} with drift` : form;
}

/** The coefficients under R's names. Its drift is a change per month. */
export function nameCoefficients(order: ArimaOrder, coefficients: Float64Array): Record<string, number> {
  const named: Record<string, number> = {};
  let index = 0;
  for (const [prefix, count] of Object.entries({ ar: order.p, ma: order.q, sar: order.P, sma: order.Q })) {
    for (let lag = 1; lag <= count; lag++) named[`${prefix}${lag}`] = coefficients[index++];
  }
  if (order.constant) named[order.d + order.D === 0 ? "intercept" : "drift"] = coefficients[index] / PERIOD ** order.D;
  return named;
}
