import { KPSS_CRITICAL_VALUE, kpssStatistic } from "../../numerics/kpss.ts";
import { type DiffuseStart, diffuseStart } from "./diffuse-start.ts";
import { MAX_DIFFERENCES, PERIOD } from "./order.ts";

/** Differences of fractional values are constant only up to rounding. */
const CONSTANT_TOLERANCE = 1.5e-8;

/** A series after `d` ordinary and `D` seasonal differences. */
export class Differenced {
  readonly d: number;
  readonly D: number;
  readonly values: Float64Array;
  readonly mean: number;
  /** The mean's standard error if the values were independent. */
  readonly meanError: number;
  readonly start: DiffuseStart;
  /** Each series that was differenced on the way, last first. */
  private readonly stages: { series: Float64Array; lag: number }[] = [];

  constructor(series: Float64Array, d: number, D: number) {
    let values = series;
    for (let i = 0; i < D + d; i++) {
      const lag = i < D ? PERIOD : 1;
      const earlier = values;
      this.stages.unshift({ series: earlier, lag });
      values = earlier.subarray(lag).map((value, t) => value - earlier[t]);
    }
    const n = values.length;
    const mean = values.reduce((sum, value) => sum + value, 0) / n;
    this.d = d;
    this.D = D;
    this.values = values;
    this.start = diffuseStart(
      series,
      this.stages.map(({ lag }) => lag),
    );
    this.mean = mean;
    this.meanError = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (n * (n - 1)));
  }

  /** Turns future differences into future values of the series. */
  integrate(differences: Float64Array): Float64Array {
    const future = differences.slice();
    for (const { series, lag } of this.stages) {
      for (let h = 0; h < future.length; h++) future[h] += h < lag ? series[series.length - lag + h] : future[h - lag];
    }
    return future;
  }
}

export function isConstant(series: Float64Array): boolean {
  const tolerance = CONSTANT_TOLERANCE * Math.max(Math.abs(series[0]), 1);
  return series.every((value) => Math.abs(value - series[0]) <= tolerance);
}

/** One seasonal difference, then ordinary ones until the KPSS test accepts stationarity at 5%. */
export function differenceUntilStationary(series: Float64Array): Differenced {
  for (let d = 0; ; d++) {
    const differenced = new Differenced(series, d, 1);
    const { values } = differenced;
    if (d === MAX_DIFFERENCES || isConstant(values)) return differenced;
    const lags = Math.trunc((3 * Math.sqrt(values.length)) / 13);
    if (!(kpssStatistic(values, lags) > KPSS_CRITICAL_VALUE)) return differenced;
  }
}
