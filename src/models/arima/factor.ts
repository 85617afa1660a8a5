import { type ArimaOrder, PERIOD } from "./order.ts";

/**
 * One of a seasonal model's four lag polynomials, `1 ± c1 B^s ± c2 B^2s ...`. Filtering by each in turn costs
 * p + P products a month where their product would cost p + 12 P. Values outside a series count as zero.
 */
export class Factor {
  /** Where its coefficients start among the model's. */
  readonly offset: number;
  readonly degree: number;
  readonly spacing: number;
  /** -1 for an autoregression, 1 for a moving average. */
  readonly sign: number;
  /** In powers of `B^s`, constant term first. */
  readonly polynomial: Float64Array;

  constructor(offset: number, degree: number, spacing: number, sign: number) {
    this.offset = offset;
    this.degree = degree;
    this.spacing = spacing;
    this.sign = sign;
    this.polynomial = new Float64Array(degree + 1);
    this.polynomial[0] = 1;
  }

  load(coefficients: Float64Array): this {
    for (let j = 1; j <= this.degree; j++) this.polynomial[j] = this.sign * coefficients[this.offset + j - 1];
    return this;
  }

  /** The polynomial's value at 1: what it multiplies a constant series by. */
  atOne(): number {
    let sum = 0;
    for (let j = 0; j <= this.degree; j++) sum += this.polynomial[j];
    return sum;
  }

  /** Writes the series filtered by the polynomial. */
  apply(series: Float64Array, into: Float64Array): void {
    into.set(series);
    for (let j = 1; j <= this.degree; j++) {
      const weight = this.polynomial[j];
      const lag = j * this.spacing;
      for (let t = lag; t < series.length; t++) into[t] += weight * series[t - lag];
    }
  }

  /** The transpose of `apply` on the first `length` values, in place. */
  applyBackward(series: Float64Array, length: number): void {
    const { degree, spacing, polynomial } = this;
    if (degree === 0) return;
    for (let t = 0; t < length; t++) {
      let sum = series[t];
      for (let j = 1, s = t + spacing; j <= degree && s < length; j++, s += spacing) sum += polynomial[j] * series[s];
      series[t] = sum;
    }
  }

  /** Undoes `apply`, in place. */
  invert(series: Float64Array): void {
    const { degree, spacing, polynomial } = this;
    for (let t = spacing; t < series.length; t++) {
      for (let j = 1; j <= degree && j * spacing <= t; j++) series[t] -= polynomial[j] * series[t - j * spacing];
    }
  }

  /** Adds the derivative of `adjoint · apply(series)` by each coefficient. */
  addGradient(adjoint: Float64Array, series: Float64Array, into: Float64Array): void {
    for (let j = 1; j <= this.degree; j++) {
      const lag = j * this.spacing;
      let sum = 0;
      for (let t = lag; t < series.length; t++) sum += adjoint[t] * series[t - lag];
      into[this.offset + j - 1] += this.sign * sum;
    }
  }
}

export interface Factors {
  readonly ar: Factor;
  readonly ma: Factor;
  readonly seasonalAr: Factor;
  readonly seasonalMa: Factor;
}

export function factorsOf({ p, q, P, Q }: ArimaOrder): Factors {
  return {
    ar: new Factor(0, p, 1, -1),
    ma: new Factor(p, q, 1, 1),
    seasonalAr: new Factor(p + q, P, PERIOD, -1),
    seasonalMa: new Factor(p + q + P, Q, PERIOD, 1),
  };
}

/** Writes the product of two factors in powers of `B`. */
export function expand(plain: Factor, seasonal: Factor, into: Float64Array): void {
  into.fill(0);
  for (let j = 0; j <= seasonal.degree; j++) {
    for (let i = 0; i <= plain.degree; i++) into[i + j * PERIOD] += plain.polynomial[i] * seasonal.polynomial[j];
  }
}

/** Carries derivatives by the terms of `expand`'s product back to the coefficients, and adds them. */
export function addExpansionGradient(plain: Factor, seasonal: Factor, adjoint: Float64Array, into: Float64Array): void {
  for (let j = 0; j <= seasonal.degree; j++) {
    for (let i = 0; i <= plain.degree; i++) {
      const term = adjoint[i + j * PERIOD];
      if (i > 0) into[plain.offset + i - 1] += plain.sign * term * seasonal.polynomial[j];
      if (j > 0) into[seasonal.offset + j - 1] += seasonal.sign * term * plain.polynomial[i];
    }
  }
}
