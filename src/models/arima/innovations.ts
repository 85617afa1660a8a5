/**
 * One-step prediction errors of a stationary ARMA process and their variances, by the Chandrasekhar recursions
 * (Morf, Sidhu and Kailath 1974; Mélard 1984). The Kalman filter's state covariance changes by rank one each month,
 * so two vectors stand in for the matrix: the gain, whose first entry is the error variance, and the change.
 * With the autoregression filtered out beforehand, a month costs three products a moving-average lag.
 */
export class Innovations {
  /**
   * The caller fills in the AR-filtered series, followed by zeros. `run` leaves the prediction errors there,
   * followed by the negated forecasts of the filtered series.
   */
  readonly errors: Float64Array;
  /** One row a month, kept for `differentiate`. The caller fills in the first rows. */
  readonly gains: Float64Array;
  readonly changes: Float64Array;
  /** After `differentiate`: derivatives by what the caller filled in. */
  readonly seriesAdjoint: Float64Array;
  readonly gainAdjoint: Float64Array;
  readonly changeAdjoint: Float64Array;
  /** The sum of the squared errors, each over its variance. */
  squares = 0;
  logDeterminant = 0;
  private readonly length: number;
  private readonly arDegree: number;
  private readonly maDegree: number;
  private readonly stride: number;

  constructor(length: number, arDegree: number, maDegree: number) {
    this.length = length;
    this.arDegree = arDegree;
    this.maDegree = maDegree;
    this.stride = Math.max(arDegree, maDegree) + 2;
    this.errors = new Float64Array(length + this.stride);
    this.gains = new Float64Array((length + 1) * this.stride);
    this.changes = new Float64Array((length + 1) * this.stride);
    this.seriesAdjoint = new Float64Array(length + this.stride);
    this.gainAdjoint = new Float64Array(this.stride);
    this.changeAdjoint = new Float64Array(length + this.stride);
  }

  /** False if rounding has made a variance negative, as it can beside a unit root. */
  run(): boolean {
    const { errors, gains, changes, length, arDegree, maDegree, stride } = this;
    let squares = 0;
    let logDeterminant = 0;
    let determinant = 1;
    for (let t = 0, row = 0; t < length; t++, row += stride) {
      const variance = gains[row];
      if (!(variance > 0)) return false;
      const reflection = changes[row + 1] / variance;
      const scaledError = errors[t] / variance;
      squares += errors[t] * scaledError;
      determinant *= variance;
      if (determinant > 1e100) {
        logDeterminant += Math.log(determinant);
        determinant = 1;
      }

      const next = row + stride;
      const width = Math.max(maDegree, arDegree - t);
      gains[next] = variance - reflection * changes[row + 1];
      for (let j = 1; j <= width; j++) {
        const gain = gains[row + j];
        const change = changes[row + j + 1];
        errors[t + j] -= gain * scaledError;
        gains[next + j] = gain - reflection * change;
        changes[next + j] = change - reflection * gain;
      }
    }
    this.squares = squares;
    this.logDeterminant = logDeterminant + Math.log(determinant);
    return true;
  }

  /** Runs the months backward for the derivatives of `squaresWeight * squares + logWeight * logDeterminant`. */
  differentiate(squaresWeight: number, logWeight: number): void {
    const { errors, gains, changes, seriesAdjoint, gainAdjoint, changeAdjoint, arDegree, maDegree, stride } = this;
    seriesAdjoint.fill(0);
    gainAdjoint.fill(0);
    // Entry t + j is for lag j of month t, so the recursion's shift moves nothing.
    changeAdjoint.fill(0);
    let byVariance = 0;
    for (let t = this.length - 1, row = t * stride; t >= 0; t--, row -= stride) {
      const precision = 1 / gains[row];
      const reflection = changes[row + 1] * precision;
      const scaledError = errors[t] * precision;
      const width = Math.max(maDegree, arDegree - t);
      let byReflection = -byVariance * changes[row + 1];
      let byScaledError = 0;
      for (let j = 1; j <= width; j++) {
        const gain = gains[row + j];
        const byGain = gainAdjoint[j];
        const byChange = changeAdjoint[t + j + 1];
        const byError = seriesAdjoint[t + j];
        byReflection -= byGain * changes[row + j + 1] + byChange * gain;
        byScaledError -= byError * gain;
        gainAdjoint[j] = byGain - reflection * byChange - scaledError * byError;
        changeAdjoint[t + j + 1] = byChange - reflection * byGain;
      }
      seriesAdjoint[t] = 2 * squaresWeight * scaledError + byScaledError * precision;
      changeAdjoint[t + 1] = byReflection * precision - byVariance * reflection;
      byVariance +=
        (logWeight - byReflection * reflection - byScaledError * scaledError) * precision -
        squaresWeight * scaledError * scaledError;
    }
    gainAdjoint[0] = byVariance;
  }
}
