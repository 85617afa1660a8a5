// Written by `bench/accuracy/fit.ts bands`.
import type { SpreadRule } from "./spread.ts";

export const SPREAD_RULE: SpreadRule = {
  recent_noise: [0.341, 0.464],
  season: [5.19, 0.731],
  yearly_swings: [0.0997, 2.32],
  unusual_growth: [0.0873, 1.24],
  growth: [0.0153, 2.3],
  open_gap: [0.0241, 0.254],
  recent_shock: [0.00273, 0.145],
  unforeseen: [0.395, 2.3],
};

/** How many spreads each band lies from the forecast, at each of `BAND_KNOTS`. */
export const BAND_MULTIPLES = {
  Ensemble: {
    lower_80: [1.65, 1.91, 1.97, 2.34, 2.19, 1.58],
    upper_80: [1.52, 1.52, 1.34, 1.27, 1.1, 0.82],
    lower_95: [3.09, 4.08, 4.58, 5.71, 4.13, 2.81],
    upper_95: [2.69, 2.52, 2.29, 2.28, 1.92, 1.62],
  },
  BVAR: {
    lower_80: [1.62, 1.88, 1.9, 2.19, 2.01, 1.44],
    upper_80: [1.57, 1.67, 1.59, 1.66, 1.43, 1.07],
    lower_95: [3.12, 3.99, 4.35, 5.54, 3.98, 2.65],
    upper_95: [2.79, 2.65, 2.6, 2.72, 2.28, 1.92],
  },
};
