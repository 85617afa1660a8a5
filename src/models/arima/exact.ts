import type { Objective } from "../../numerics/variable-metric.ts";
import { ArFilter } from "./ar-filter.ts";
import { Autocovariance } from "./autocovariance.ts";
import type { Differenced } from "./differencing.ts";
import type { DiffuseStart } from "./diffuse-start.ts";
import { addExpansionGradient, expand, type Factors, factorsOf } from "./factor.ts";
import { Innovations } from "./innovations.ts";
import { type ArimaOrder, PERIOD } from "./order.ts";

/**
 * The exact Gaussian log-likelihood of the differenced series, negated, per observation, with the innovation
 * variance concentrated out and without its constant. The gradient costs about two values, whatever the order.
 */
export class ExactLikelihood implements Objective {
  private readonly length: number;
  private readonly start: DiffuseStart;
  private readonly startEffect: Float64Array;
  private readonly factors: Factors;
  private readonly arFilter: ArFilter;
  private readonly autocovariance: Autocovariance;
  private readonly innovations: Innovations;
  private readonly numeratorAdjoint: Float64Array;
  private readonly arAdjoint: Float64Array;
  private readonly maAdjoint: Float64Array;

  constructor({ values: differences, start }: Differenced, order: ArimaOrder) {
    const arDegree = order.p + PERIOD * order.P;
    const maDegree = order.q + PERIOD * order.Q;
    this.length = differences.length;
    this.start = start;
    this.startEffect = new Float64Array(start.weights.length + Math.max(arDegree, maDegree));
    this.factors = factorsOf(order);
    this.arFilter = new ArFilter(differences, this.factors, order.constant);
    this.autocovariance = new Autocovariance(arDegree, maDegree);
    this.innovations = new Innovations(differences.length, arDegree, maDegree);
    this.numeratorAdjoint = new Float64Array(Math.max(arDegree, maDegree) + 1);
    this.arAdjoint = new Float64Array(Math.max(arDegree, maDegree) + 1);
    this.maAdjoint = new Float64Array(maDegree + 1);
  }

  /** The sum of squared standardised residuals at the last `value`. */
  get squares(): number {
    return this.innovations.squares + this.start.squares;
  }

  value(coefficients: Float64Array): number {
    const { factors, autocovariance, innovations, length, start } = this;
    const { ar, numerator } = autocovariance;
    this.arFilter.run(coefficients);
    expand(factors.ar, factors.seasonalAr, ar);
    expand(factors.ma.load(coefficients), factors.seasonalMa.load(coefficients), autocovariance.ma);
    if (!autocovariance.solve()) return Number.NaN;

    for (let j = 0; j < numerator.length; j++) {
      innovations.gains[j] = numerator[j] + numerator[0] * ar[j];
      innovations.changes[j] = numerator[j] - numerator[0] * ar[j];
    }
    innovations.errors.set(this.arFilter.output);
    innovations.errors.fill(0, length);
    this.removeStartEffect();
    if (!innovations.run()) return Number.NaN;
    const months = length + start.counted;
    return 0.5 * (Math.log(this.squares / months) + (innovations.logDeterminant + start.logDeterminant) / months);
  }

  gradient(into: Float64Array): void {
    const { factors, autocovariance, innovations, numeratorAdjoint, arAdjoint, maAdjoint } = this;
    const { ar, numerator } = autocovariance;
    const { gainAdjoint, changeAdjoint } = innovations;
    innovations.differentiate(0.5 / this.squares, 0.5 / (this.length + this.start.counted));

    let byLeadingTerm = 0;
    for (let j = 0; j < numerator.length; j++) {
      const difference = gainAdjoint[j] - changeAdjoint[j];
      numeratorAdjoint[j] = gainAdjoint[j] + changeAdjoint[j];
      arAdjoint[j] = difference * numerator[0];
      byLeadingTerm += difference * ar[j];
    }
    numeratorAdjoint[0] += byLeadingTerm;
    maAdjoint.fill(0);
    autocovariance.addGradient(numeratorAdjoint, arAdjoint, maAdjoint);

    into.fill(0);
    addExpansionGradient(factors.ar, factors.seasonalAr, arAdjoint, into);
    addExpansionGradient(factors.ma, factors.seasonalMa, maAdjoint, into);
    this.arFilter.addGradient(innovations.seriesAdjoint, into);
  }

  /** The expected differences of the next `horizon` months. */
  forecast(coefficients: Float64Array, horizon: number): Float64Array {
    const { length, factors } = this;
    this.value(coefficients);
    const path = new Float64Array(length + horizon);
    path.set(this.arFilter.output);
    const ahead = this.innovations.errors.subarray(length, length + horizon);
    for (let h = 0; h < ahead.length; h++) path[length + h] = -ahead[h];
    factors.ar.invert(path);
    factors.seasonalAr.invert(path);
    const mean = this.arFilter.hasMean ? coefficients[coefficients.length - 1] : 0;
    return path.subarray(length).map((value) => value + mean);
  }

  /** Takes out the mean that the start gives to the differences. The first gain over `a(B)` is the autocovariances. */
  private removeStartEffect(): void {
    const { startEffect } = this;
    const { weights } = this.start;
    const { ar } = this.autocovariance;
    const { gains, errors } = this.innovations;
    startEffect.fill(0);
    for (let t = 0; t < weights.length; t++) {
      const weight = weights[t];
      const effect = startEffect[t] + weight * gains[0];
      for (let j = 1; j < ar.length; j++) startEffect[t + j] += weight * gains[j] - effect * ar[j];
    }
    for (let t = weights.length; t < startEffect.length; t++) errors[t - weights.length] -= startEffect[t];
  }
}
