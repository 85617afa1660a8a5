import type { Bands } from "../model.ts";
import type { PreparedSeries } from "./prepare.ts";
import { findOpenShock } from "./recovery.ts";

/** The typical forecast error in each month ahead, on the model's scale. */
export function errorSpread(series: PreparedSeries, horizon: number): Float64Array {
  const {
    adjusted,
    growth: { mean: drift, monthlyDeviation: volatility },
  } = series;
  let squares = 0;
  for (let t = 12; t < adjusted.length; t++) squares += (adjusted[t] - adjusted[t - 12] - 12 * drift) ** 2;
  const yearly = squares / (adjusted.length - 12);
  const gap = findOpenShock(series)?.gap ?? 0;
  return Float64Array.from({ length: horizon }, (_, h) =>
    Math.sqrt(2 * volatility ** 2 + 0.7 * yearly * ((h + 1) / 12) ** 1.6 + (0.3 * gap) ** 2),
  );
}

/** Bands at fixed multiples of the spread about a forecast on the model's scale. */
export function bandsAround({ scale }: PreparedSeries, centre: Float64Array, spread: Float64Array): Bands {
  const band = (multiple: number): Float64Array =>
    centre.map((value, h) => scale.toValue(value + multiple * spread[h]));
  return { lower_80: band(-1.4), upper_80: band(1.2), lower_95: band(-3.5), upper_95: band(2.2) };
}
