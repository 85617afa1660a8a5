import type { Factors } from "./factor.ts";

/** The first stage of both likelihoods: takes the mean and the autoregression out of the differenced series. */
export class ArFilter {
  readonly hasMean: boolean;
  /** The series without its mean, then also without the seasonal autoregression, then without either. */
  readonly centred: Float64Array;
  readonly halfway: Float64Array;
  readonly output: Float64Array;
  private readonly series: Float64Array;
  private readonly factors: Factors;

  constructor(series: Float64Array, factors: Factors, hasMean: boolean) {
    this.series = series;
    this.factors = factors;
    this.hasMean = hasMean;
    this.centred = series.slice();
    this.halfway = new Float64Array(series.length);
    this.output = new Float64Array(series.length);
  }

  run(coefficients: Float64Array): void {
    const { series, centred, halfway, factors } = this;
    if (this.hasMean) {
      const mean = coefficients[coefficients.length - 1];
      for (let t = 0; t < series.length; t++) centred[t] = series[t] - mean;
    }
    factors.seasonalAr.load(coefficients).apply(centred, halfway);
    factors.ar.load(coefficients).apply(halfway, this.output);
  }

  /** Carries derivatives by the output back to the coefficients, and adds them. Overwrites `adjoint`. */
  addGradient(adjoint: Float64Array, into: Float64Array): void {
    const { ar, seasonalAr } = this.factors;
    const { length } = this.series;
    ar.addGradient(adjoint, this.halfway, into);
    ar.applyBackward(adjoint, length);
    seasonalAr.addGradient(adjoint, this.centred, into);
    if (!this.hasMean) return;
    seasonalAr.applyBackward(adjoint, length);
    let sum = 0;
    for (let t = 0; t < length; t++) sum += adjoint[t];
    into[into.length - 1] -= sum;
  }
}
