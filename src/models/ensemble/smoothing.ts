/** The final state of an exponential smoother, and the sum of its absolute one-month errors. */
export interface Smoothed {
  readonly level: number;
  readonly slope: number;
  readonly levelGain: number;
  readonly error: number;
}

const LEVEL_GAINS = [0.15, 0.3, 0.5, 0.75, 1];
const SLOPE_GAINS = [0.02, 0.07, 0.2, 0.4];
const SLOPE_DAMPING = 0.94;
/** Older errors count less, so the gains suit the series as it is now. */
export const ERROR_MEMORY = 0.993;
const SHARPNESS = 40;

function smooth(series: Float64Array, drift: number, levelGain: number, slopeGain: number): Smoothed {
  let level = series[0];
  let slope = 0;
  let error = 1e-9;
  for (let t = 1; t < series.length; t++) {
    slope *= SLOPE_DAMPING;
    const miss = series[t] - (level + drift + slope);
    level += drift + slope + levelGain * miss;
    slope += levelGain * slopeGain * miss;
    error = ERROR_MEMORY * error + Math.abs(miss);
  }
  return { level, slope, levelGain, error };
}

/** The least error, and weights that fall steeply above it. Averaging fits is steadier than taking the best. */
export function weighByError(fits: readonly { error: number }[]): { error: number; weights: number[] } {
  const error = Math.min(...fits.map((fit) => fit.error));
  const scores = fits.map((fit) => (error / fit.error) ** SHARPNESS);
  const total = scores.reduce((sum, score) => sum + score);
  return { error, weights: scores.map((score) => score / total) };
}

function average(fits: readonly Smoothed[]): Smoothed {
  const { error, weights } = weighByError(fits);
  const mean = (key: keyof Smoothed): number => fits.reduce((sum, fit, i) => sum + weights[i] * fit[key], 0);
  return { level: mean("level"), slope: mean("slope"), levelGain: mean("levelGain"), error };
}

/** Simple exponential smoothing about a fixed drift. */
export function smoothLevel(series: Float64Array, drift: number): Smoothed {
  return average(LEVEL_GAINS.map((gain) => smooth(series, drift, gain, 0)));
}

/** The damped trend of Gardner and McKenzie (1985). */
export function smoothTrend(series: Float64Array): Smoothed {
  return average(LEVEL_GAINS.flatMap((gain) => SLOPE_GAINS.map((slopeGain) => smooth(series, 0, gain, slopeGain))));
}
