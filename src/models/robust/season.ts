import { LEAST_DEVIATION } from "./surprises.ts";

/** A seasonal pattern that follows the series with a given memory. */
export interface Season {
  /** The effect of each of the 12 months after the series. */
  readonly ahead: Float64Array;
  /** The mean absolute error that it made a year ahead, with recent years counting more. */
  readonly error: number;
}

/** The weight of a year against the year after it, from the shortest memory to the longest. */
export const SEASON_MEMORIES = [0.25, 0.55, 0.75, 0.92];
const ERROR_MEMORY = 0.99;
const SHARPNESS = 20;

/** The series less its centred 2x12 moving average, which is carried to both ends at the nearest yearly growth. */
export function detrend(series: Float64Array): Float64Array {
  const n = series.length;
  const padded = new Float64Array(n + 12);
  padded.set(series, 6);
  const firstGrowth = (series[12] - series[0] + series[13] - series[1]) / 2;
  const lastGrowth = (series[n - 1] - series[n - 13] + series[n - 2] - series[n - 14]) / 2;
  for (let i = 0; i < 6; i++) {
    padded[i] = series[i + 6] - firstGrowth;
    padded[n + 6 + i] = series[n + i - 12] + lastGrowth;
  }
  const detrended = new Float64Array(n);
  let sum = 0;
  for (let i = 0; i < 12; i++) sum += padded[i];
  for (let t = 0; t < n; t++) {
    const next = sum + padded[t + 12] - padded[t];
    detrended[t] = series[t] - (sum + next) / 24;
    sum = next;
  }
  return detrended;
}

/** Exponentially weighted means of each calendar month, in which a month counts by its `trust`. */
export function trackSeason(detrended: Float64Array, trust: Float64Array, memory: number): Season {
  const n = detrended.length;
  const means = new Float64Array(12);
  const weights = new Float64Array(12);
  let [error, errorWeight] = [0, 1e-12];
  for (let t = 0, month = 0; t < n; t++, month = month === 11 ? 0 : month + 1) {
    const miss = detrended[t] - means[month];
    if (t >= 12) {
      error = ERROR_MEMORY * error + trust[t] * Math.abs(miss);
      errorWeight = ERROR_MEMORY * errorWeight + trust[t];
    }
    weights[month] = memory * weights[month] + trust[t];
    means[month] += (trust[t] / weights[month]) * miss;
  }
  let centre = 0;
  for (let month = 0; month < 12; month++) centre += means[month] / 12;
  const ahead = new Float64Array(12);
  for (let h = 0; h < 12; h++) ahead[h] = means[(n + h) % 12] - centre;
  return { ahead, error: error / errorWeight };
}

/** Averages the memories by how well each did, which is steadier than taking the best. */
export function blendMemory(seasons: readonly Season[]): number {
  const least = Math.min(...seasons.map(({ error }) => error)) + LEAST_DEVIATION;
  const weights = seasons.map(({ error }) => (least / (error + LEAST_DEVIATION)) ** SHARPNESS);
  const sum = weights.reduce((total, weight, i) => total + weight * SEASON_MEMORIES[i], 0);
  return sum / weights.reduce((total, weight) => total + weight);
}

/** The seasonal effect in every month of the series and the 12 after it, from the years on both sides. */
export function smoothSeason(detrended: Float64Array, trust: Float64Array, memory: number): Float64Array {
  const n = detrended.length;
  const effects = new Float64Array(n + 12);
  const weights = new Float64Array(n);
  for (let t = 0; t < n; t++) {
    effects[t] = trust[t] * detrended[t] + (t >= 12 ? memory * effects[t - 12] : 0);
    weights[t] = trust[t] + (t >= 12 ? memory * weights[t - 12] : 0);
  }
  for (let last = n - 12; last < n; last++) {
    let laterSum = 0;
    let laterWeight = 0;
    for (let t = last; t >= 0; t -= 12) {
      effects[t] = (effects[t] + laterSum) / (weights[t] + laterWeight);
      laterSum = memory * (laterSum + trust[t] * detrended[t]);
      laterWeight = memory * (laterWeight + trust[t]);
    }
    effects[last + 12] = effects[last];
  }
  return effects;
}
