import { SparseCholesky } from "./sparse-cholesky.ts";
import { measureResiduals, type Sums } from "./sums.ts";

const MOST_STEPS = 200;
/** Held values that cannot add up show as this many steps in a row that leave the largest residual as it was. */
const MOST_IDLE_STEPS = 12;
/** In units of the data. Held values come from an earlier solution, so they get room for that one's residuals. */
const TOLERANCE = { free: 1e-7, held: 1e-4, relative: 1e-14 };

/**
 * Weighted least-squares reconciliation of one month (Hyndman, Lee and Wang 2016), non-negative, with some series held
 * fixed (Zhang and others 2023): minimises `sum((x - forecast)^2 / variance)` subject to `C x = 0` and `x >= 0`.
 *
 * The solution is `x = max(0, forecast - V C' m)` for some multipliers m, one a family. Newton's method finds them. It
 * lands on the solution as soon as it knows which series are at zero, so most months take one to three steps.
 */
export class Reconciler {
  readonly sums: Sums;
  private readonly cholesky: SparseCholesky;
  private readonly residuals: Float64Array;
  private readonly step: Float64Array;
  /** `C' step`: times its variance, it is how far the step lowers each series. */
  private readonly pulls: Float64Array;

  constructor(sums: Sums) {
    this.sums = sums;
    this.cholesky = new SparseCholesky(sums);
    this.residuals = new Float64Array(sums.families.length);
    this.step = new Float64Array(sums.families.length);
    this.pulls = new Float64Array(sums.seriesCount);
  }

  /**
   * A variance of 0 holds a series at its forecast. Gives `undefined` if the held values cannot add up. `beforeZeroFloor`
   * receives `forecast - V C' m`, which tells how far below zero the series at zero would rather be.
   */
  solve(
    forecasts: Float64Array,
    variances: Float64Array,
    beforeZeroFloor: Float64Array = new Float64Array(forecasts.length),
  ): Float64Array | undefined {
    beforeZeroFloor.set(forecasts);
    const solution = new Float64Array(forecasts.length);
    const holdsSome = variances.includes(0);
    const tolerance = holdsSome ? TOLERANCE.held : TOLERANCE.free;
    let [previous, idleSteps] = [Number.POSITIVE_INFINITY, 0];
    for (let steps = 0; steps < MOST_STEPS && idleSteps < MOST_IDLE_STEPS; steps++) {
      let largestValue = 0;
      for (let series = 0; series < solution.length; series++) {
        solution[series] = Math.max(0, beforeZeroFloor[series]);
        if (solution[series] > largestValue) largestValue = solution[series];
      }
      const largest = measureResiduals(this.sums, solution, this.residuals);
      if (largest <= tolerance + TOLERANCE.relative * largestValue) return solution;
      idleSteps = holdsSome && Math.abs(largest - previous) <= 1e-9 * largest ? idleSteps + 1 : 0;
      previous = largest;
      this.cholesky.factor(variances, beforeZeroFloor);
      this.findStep();
      const length = this.stepLength(beforeZeroFloor, variances);
      for (let series = 0; series < solution.length; series++) {
        beforeZeroFloor[series] -= length * variances[series] * this.pulls[series];
      }
    }
    return undefined;
  }

  /** `solve` with no series held, which always has a solution. */
  solveFree(forecasts: Float64Array, variances: Float64Array, beforeZeroFloor?: Float64Array): Float64Array {
    const solution = this.solve(forecasts, variances, beforeZeroFloor);
    if (!solution) throw new Error("The reconciliation did not converge");
    return solution;
  }

  /** The covariances among some series after reconciliation, with no bound at zero: entries of `V - V C' (C V C')^-1 C V`. */
  covariances(variances: Float64Array, among: readonly number[]): number[][] {
    const column = new Float64Array(variances.length);
    this.cholesky.factor(variances, column);
    return among.map((series) => {
      column.fill(0)[series] = variances[series];
      measureResiduals(this.sums, column, this.residuals);
      this.findStep();
      return among.map((other) => column[other] - variances[other] * this.pulls[other]);
    });
  }

  private findStep(): void {
    const { step, pulls } = this;
    const { start, items } = this.sums.members;
    this.cholesky.solve(this.residuals, step);
    pulls.fill(0);
    for (let family = 0; family < step.length; family++) {
      pulls[items[start[family]]] += step[family];
      for (let at = start[family] + 1, end = start[family + 1]; at < end; at++) pulls[items[at]] -= step[family];
    }
  }

  /**
   * The share of the step that is best for the dual problem, which keeps Newton's method from cycling. The dual's slope
   * along the step is linear between the points at which a series crosses zero, so the search is exact.
   */
  private stepLength(beforeZeroFloor: Float64Array, variances: Float64Array): number {
    const { pulls, step, residuals } = this;
    const points = [0, 1];
    let leavesZero = false;
    for (let series = 0; series < pulls.length; series++) {
      const fall = variances[series] * pulls[series];
      if (beforeZeroFloor[series] < 0 === beforeZeroFloor[series] - fall < 0) continue;
      points.push(beforeZeroFloor[series] / fall);
      leavesZero ||= fall < 0;
    }
    // Series that only reach zero flatten the dual, and the whole step cannot overshoot.
    if (!leavesZero) return 1;
    const firstSlope = step.reduce((sum, value, family) => sum + value * residuals[family], 0);
    const slopeAt = (length: number): number => {
      let slope = firstSlope;
      for (let series = 0; series < pulls.length; series++) {
        const moved = beforeZeroFloor[series] - length * variances[series] * pulls[series];
        slope += pulls[series] * (Math.max(0, moved) - Math.max(0, beforeZeroFloor[series]));
      }
      return slope;
    };
    if (slopeAt(1) >= 0) return 1;
    points.sort((a, b) => a - b);
    let [low, high] = [0, points.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (slopeAt(points[middle]) > 0) low = middle;
      else high = middle;
    }
    const [above, below] = [slopeAt(points[low]), slopeAt(points[high])];
    return above > 0 ? points[low] + ((points[high] - points[low]) * above) / (above - below) : 1;
  }
}
