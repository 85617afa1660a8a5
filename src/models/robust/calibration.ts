// Written by bench/accuracy/fit.ts.
// biome-ignore-all lint/suspicious/noApproximativeNumericConstant: a fitted value may look like ln 2 by chance
import type { Calibration } from "./bands.ts";

export const CALIBRATION: Calibration = {
  spread: {
    recent_noise: [0.312, 0.302],
    season: [2.02, 0.391],
    yearly_swings: [0.191, 1.49],
    unusual_growth: [0.0387, 0.94],
    growth: [0.0359, 1.95],
    open_gap: [0.134, 0.608],
    short_history: [1.56, 0.489],
    unforeseen: [0.96, 2.16],
  },
  multiples: {
    count: {
      lower_80: [1.73, 2.07, 2.36, 1.86],
      upper_80: [1.52, 1.67, 1.45, 1.11],
      lower_95: [3.19, 3.96, 4.38, 2.98],
      upper_95: [2.98, 3.12, 2.56, 2.07],
    },
    estimate: {
      lower_80: [1.51, 2.01, 2.49, 1.96],
      upper_80: [1.49, 1.61, 1.52, 1.38],
      lower_95: [2.78, 4.45, 5.55, 3.48],
      upper_95: [2.72, 2.73, 2.66, 2.39],
    },
    survey: {
      lower_80: [1.67, 1.61, 1.06, 0.681],
      upper_80: [1.65, 1.67, 1.28, 0.895],
      lower_95: [2.7, 2.75, 1.95, 1.28],
      upper_95: [2.46, 2.58, 2.02, 1.51],
    },
  },
};
