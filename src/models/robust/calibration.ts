// Written by `bench/accuracy/fit.ts bands`.
import type { SpreadRule } from "./spread.ts";

export const SPREAD_RULE: SpreadRule = {
  recent_noise: [0.89, 0.549],
  season: [4.44, 0.729],
  yearly_swings: [0.121, 2.24],
  unusual_growth: [0.0573, 1.42],
  growth: [0.0215, 2.24],
  open_gap: [0.0409, 0.345],
  recent_shock: [0.0026, 0.233],
  unforeseen: [0.422, 2.23],
};

/** How many spreads each band lies from the forecast, at each of `BAND_KNOTS`. */
export const BAND_MULTIPLES = {
  Ensemble: {
    lower_80: [1.74, 1.87, 2.13, 2.49, 2.33, 1.64],
    upper_80: [1.65, 1.62, 1.4, 1.34, 1.2, 0.86],
    lower_95: [3.19, 3.86, 5.84, 5.9, 4.18, 2.73],
    upper_95: [2.89, 2.72, 2.43, 2.38, 2.13, 1.82],
  },
  BVAR: {
    lower_80: [1.62, 1.74, 1.94, 2.21, 2.03, 1.43],
    upper_80: [1.58, 1.65, 1.58, 1.6, 1.39, 0.95],
    lower_95: [3, 3.63, 5.33, 5.4, 3.81, 2.47],
    upper_95: [2.75, 2.72, 2.59, 2.64, 2.3, 1.92],
  },
};
