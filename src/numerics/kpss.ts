/** The 5% point of the level statistic (Kwiatkowski, Phillips, Schmidt and Shin 1992, table 1). */
export const KPSS_CRITICAL_VALUE = 0.463;

/**
 * The KPSS statistic for stationarity around a level, with a Bartlett window of `lags` for the long-run variance.
 * Large values speak for a unit root. NaN for a constant series.
 */
export function kpssStatistic(series: Float64Array, lags: number): number {
  const n = series.length;
  const mean = series.reduce((sum, value) => sum + value, 0) / n;
  const residuals = series.map((value) => value - mean);

  let partialSum = 0;
  let squaredPartialSums = 0;
  for (const residual of residuals) {
    partialSum += residual;
    squaredPartialSums += partialSum * partialSum;
  }

  let longRunSquares = 0;
  for (let lag = 0; lag <= lags; lag++) {
    let products = 0;
    for (let t = lag; t < n; t++) products += residuals[t] * residuals[t - lag];
    longRunSquares += lag === 0 ? products : 2 * (1 - lag / (lags + 1)) * products;
  }
  return squaredPartialSums / (n * longRunSquares);
}
