import type { Objective } from "../../numerics/variable-metric.ts";
import { ArFilter } from "./ar-filter.ts";
import { type Factors, factorsOf } from "./factor.ts";
import { type ArimaOrder, PERIOD } from "./order.ts";

/**
 * Half the log of the conditional mean square (Box and Jenkins 1970, section 7.1): the first p + 12 P differences
 * are taken as given and earlier innovations as zero. The gradient runs the same filters backward.
 */
export class ConditionalSquares implements Objective {
  private readonly factors: Factors;
  private readonly arFilter: ArFilter;
  private readonly given: number;
  private readonly halfway: Float64Array;
  private readonly residuals: Float64Array;
  private readonly adjoint: Float64Array;
  private squares = 0;

  constructor(differences: Float64Array, order: ArimaOrder) {
    this.factors = factorsOf(order);
    this.arFilter = new ArFilter(differences, this.factors, order.constant);
    this.given = order.p + PERIOD * order.P;
    this.halfway = new Float64Array(differences.length);
    this.residuals = new Float64Array(differences.length);
    this.adjoint = new Float64Array(differences.length);
  }

  value(coefficients: Float64Array): number {
    const { halfway, residuals, given, factors } = this;
    const { length } = residuals;
    if (given >= length) return Number.NaN;
    this.arFilter.run(coefficients);
    halfway.set(this.arFilter.output);
    halfway.fill(0, 0, given);
    factors.seasonalMa.load(coefficients).invert(halfway, length);
    residuals.set(halfway);
    factors.ma.load(coefficients).invert(residuals, length);
    let squares = 0;
    for (let t = given; t < length; t++) squares += residuals[t] * residuals[t];
    this.squares = squares;
    return 0.5 * Math.log(squares / (length - given));
  }

  gradient(into: Float64Array): void {
    const { residuals, adjoint } = this;
    const { ma, seasonalMa } = this.factors;
    const { length } = residuals;
    const scale = 1 / this.squares;
    into.fill(0);
    for (let t = 0; t < length; t++) adjoint[t] = scale * residuals[t];
    ma.invertBackward(adjoint, length);
    ma.addGradient(adjoint, residuals, length, -1, into);
    seasonalMa.invertBackward(adjoint, length);
    seasonalMa.addGradient(adjoint, this.halfway, length, -1, into);
    adjoint.fill(0, 0, this.given);
    this.arFilter.addGradient(adjoint, into);
  }
}
