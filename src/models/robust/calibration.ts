// Written by `bench/accuracy/fit.ts bands`.
import type { SpreadRule } from "./spread.ts";

export const SPREAD_RULE: SpreadRule = {
  recent_noise: [0.589, 0.585],
  season: [5.97, 0.848],
  yearly_swings: [0.0924, 2.3],
  unusual_growth: [0.0958, 1.35],
  growth: [0.0107, 2.37],
  open_gap: [0.0228, 0.34],
  recent_shock: [0.00371, 0.184],
  unforeseen: [0.448, 2.24],
};

/** How many spreads each band lies from the forecast, at each of `BAND_KNOTS`. */
export const BAND_MULTIPLES = {
  Ensemble: {
    lower_80: [1.73, 1.86, 2.24, 2.62, 2.17, 1.61],
    upper_80: [1.53, 1.44, 1.2, 1.13, 1.07, 0.83],
    lower_95: [3.2, 4.14, 6.34, 6.33, 4.04, 2.81],
    upper_95: [2.71, 2.44, 2.11, 2, 1.83, 1.58],
  },
  BVAR: {
    lower_80: [1.67, 1.84, 2.17, 2.46, 2.01, 1.48],
    upper_80: [1.56, 1.58, 1.47, 1.52, 1.38, 1.03],
    lower_95: [3.22, 4.1, 6.12, 6.09, 3.85, 2.61],
    upper_95: [2.79, 2.57, 2.38, 2.4, 2.17, 1.83],
  },
};
