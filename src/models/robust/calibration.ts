// Written by `bench/accuracy/fit.ts bands`.
import type { SpreadRule } from "./spread.ts";

export const SPREAD_RULE: SpreadRule = {
  recent_noise: [0.591, 0.598],
  season: [5.97, 0.846],
  yearly_swings: [0.094, 2.31],
  unusual_growth: [0.0916, 1.36],
  growth: [0.0106, 2.32],
  open_gap: [0.0311, 0.312],
  recent_shock: [0.00164, 0.0459],
  unforeseen: [0.445, 2.25],
};

/** How many spreads each band lies from the forecast, at each of `BAND_KNOTS`. */
export const BAND_MULTIPLES = {
  Ensemble: {
    lower_80: [1.73, 1.86, 2.25, 2.63, 2.17, 1.61],
    upper_80: [1.54, 1.43, 1.19, 1.13, 1.07, 0.81],
    lower_95: [3.24, 4.2, 6.38, 6.34, 4.02, 2.79],
    upper_95: [2.69, 2.42, 2.12, 1.99, 1.82, 1.57],
  },
  BVAR: {
    lower_80: [1.67, 1.84, 2.17, 2.47, 2, 1.47],
    upper_80: [1.56, 1.59, 1.48, 1.53, 1.38, 1.04],
    lower_95: [3.22, 4.08, 6.13, 6.1, 3.83, 2.6],
    upper_95: [2.77, 2.59, 2.4, 2.44, 2.18, 1.86],
  },
};
