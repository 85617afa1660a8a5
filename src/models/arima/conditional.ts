import type { Objective } from "../../numerics/variable-metric.ts";
import { ArFilter } from "./ar-filter.ts";
import { type Factor, type Factors, factorsOf } from "./factor.ts";
import { type ArimaOrder, MAX_ORDER, MAX_SEASONAL_ORDER, PERIOD } from "./order.ts";

/** The step of R's central differences. */
export const DIFFERENCE_STEP = 1e-3;

/**
 * Half the log of the conditional mean square (Box and Jenkins 1970, section 7.1): the first p + 12 P differences
 * are taken as given and earlier innovations as zero.
 *
 * The gradient is by central differences on purpose. This surface has narrow valleys where the optimiser stalls,
 * the order chosen depends on where, and exact derivatives stall elsewhere than R's differences do.
 */
export class ConditionalSquares implements Objective {
  private readonly factors: Factors;
  private readonly arFilter: ArFilter;
  private readonly given: number;
  private readonly meanStep: number;
  /** The moving averages, padded with zeros to the largest order. */
  private readonly ma = new Float64Array(MAX_ORDER);
  private readonly seasonalMa = new Float64Array(MAX_SEASONAL_ORDER);
  private readonly residuals: Float64Array;
  private readonly source: Float64Array;
  private readonly trial: Float64Array;
  /** Has two years of zeros in front. */
  private readonly deseasonalised: Float64Array;
  private squares = 0;

  constructor(differences: Float64Array, order: ArimaOrder, meanScale: number) {
    this.factors = factorsOf(order);
    this.arFilter = new ArFilter(differences, this.factors, order.constant);
    this.given = order.p + PERIOD * order.P;
    this.meanStep = DIFFERENCE_STEP * meanScale;
    this.residuals = new Float64Array(differences.length);
    this.source = new Float64Array(differences.length);
    this.trial = new Float64Array(differences.length);
    this.deseasonalised = new Float64Array(differences.length + 2 * PERIOD);
  }

  value(coefficients: Float64Array): number {
    const { ma, seasonalMa } = this.factors;
    const months = this.residuals.length - this.given;
    if (months <= 0) return Number.NaN;
    for (let j = 0; j < ma.degree; j++) this.ma[j] = coefficients[ma.offset + j];
    for (let j = 0; j < seasonalMa.degree; j++) this.seasonalMa[j] = coefficients[seasonalMa.offset + j];
    this.arFilter.run(coefficients);
    this.squares = this.removeMovingAverages(this.arFilter.output, 0, this.residuals);
    return 0.5 * Math.log(this.squares / months);
  }

  gradient(into: Float64Array): void {
    const { arFilter, source } = this;
    const { ar, ma, seasonalAr, seasonalMa } = this.factors;
    this.differenceMovingAverage(ma, this.ma, into);
    this.differenceMovingAverage(seasonalMa, this.seasonalMa, into);
    for (let j = 1; j <= ar.degree; j++)
      into[ar.offset + j - 1] = this.differenceLinear(arFilter.halfway, j, DIFFERENCE_STEP);
    if (seasonalAr.degree > 0) ar.apply(arFilter.centred, source);
    for (let j = 1; j <= seasonalAr.degree; j++) {
      into[seasonalAr.offset + j - 1] = this.differenceLinear(source, j * PERIOD, DIFFERENCE_STEP);
    }
    if (arFilter.hasMean) {
      into[into.length - 1] = this.differenceLinear(source.fill(ar.atOne() * seasonalAr.atOne()), 0, this.meanStep);
    }
  }

  private differenceMovingAverage({ offset, degree }: Factor, terms: Float64Array, into: Float64Array): void {
    for (let j = 0; j < degree; j++) {
      const term = terms[j];
      terms[j] = term + DIFFERENCE_STEP;
      const above = this.removeMovingAverages(this.arFilter.output, 0, this.trial);
      terms[j] = term - DIFFERENCE_STEP;
      const below = this.removeMovingAverages(this.arFilter.output, 0, this.trial);
      terms[j] = term;
      into[offset + j] = Math.log(above / below) / (4 * DIFFERENCE_STEP);
    }
  }

  /** For a coefficient that takes a multiple of the lagged `regressor` out: one pass gives both sides. */
  private differenceLinear(regressor: Float64Array, lag: number, step: number): number {
    const { residuals, trial } = this;
    const even = this.squares + step * step * this.removeMovingAverages(regressor, lag, trial);
    let products = 0;
    for (let t = this.given; t < residuals.length; t++) products += residuals[t] * trial[t];
    const odd = 2 * step * products;
    return Math.log((even - odd) / (even + odd)) / (4 * step);
  }

  /** Writes the residuals of the lagged series and gives their sum of squares. The hottest loop, so it is unrolled. */
  private removeMovingAverages(series: Float64Array, lag: number, into: Float64Array): number {
    const { ma, seasonalMa, deseasonalised } = this;
    const ma1 = ma[0];
    const ma2 = ma[1];
    const ma3 = ma[2];
    const ma4 = ma[3];
    const ma5 = ma[4];
    const sma1 = seasonalMa[0];
    const sma2 = seasonalMa[1];
    let e1 = 0;
    let e2 = 0;
    let e3 = 0;
    let e4 = 0;
    let e5 = 0;
    let squares = 0;
    for (let t = this.given; t < into.length; t++) {
      const value = series[t - lag] - sma2 * deseasonalised[t] - sma1 * deseasonalised[t + PERIOD];
      deseasonalised[t + 2 * PERIOD] = value;
      const residual = value - ma5 * e5 - ma4 * e4 - ma3 * e3 - ma2 * e2 - ma1 * e1;
      e5 = e4;
      e4 = e3;
      e3 = e2;
      e2 = e1;
      e1 = residual;
      into[t] = residual;
      squares += residual * residual;
    }
    return squares;
  }
}
