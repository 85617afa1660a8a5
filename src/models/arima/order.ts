export const PERIOD = 12;
/** The largest p and q, and the largest P and Q. */
export const MAX_ORDER = 5;
export const MAX_SEASONAL_ORDER = 2;
export const MAX_DIFFERENCES = 2;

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

export function checkOrder({ p, d, q, P, D, Q, constant }: ArimaOrder): void {
  const within = (limit: number, ...orders: number[]): boolean =>
    orders.every((order) => Number.isInteger(order) && order >= 0 && order <= limit);
  if (!(within(MAX_ORDER, p, q) && within(MAX_SEASONAL_ORDER, P, Q) && within(MAX_DIFFERENCES, d) && within(1, D))) {
    throw new RangeError(
      `ARIMA orders are whole numbers from 0: p and q up to ${MAX_ORDER}, P and Q up to ${MAX_SEASONAL_ORDER}, ` +
        `d up to ${MAX_DIFFERENCES} and D up to 1`,
    );
  }
  if (constant && d + D > 1) throw new RangeError("An ARIMA with a constant takes one difference at most");
}
