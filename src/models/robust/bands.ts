import type { Bands } from "../model.ts";
import { BAND_MULTIPLES, SPREAD_RULE } from "./calibration.ts";
import type { PreparedSeries } from "./prepare.ts";
import { BAND_KNOTS, errorSources, spreadAt } from "./spread.ts";

function interpolate(atKnots: readonly number[], month: number): number {
  const next = BAND_KNOTS.findIndex((knot) => knot > month);
  if (next < 0) return atKnots[atKnots.length - 1];
  const share = (month - BAND_KNOTS[next - 1]) / (BAND_KNOTS[next] - BAND_KNOTS[next - 1]);
  return atKnots[next - 1] + share * (atKnots[next] - atKnots[next - 1]);
}

/** Bands about a model's forecast, which is given on the model's scale. On that scale they never narrow. */
export function bandsAround(series: PreparedSeries, forecast: Float64Array, model: keyof typeof BAND_MULTIPLES): Bands {
  const { toValue } = series.scale;
  const sources = errorSources(series);
  const spreads = forecast.map((_, h) => spreadAt(SPREAD_RULE, sources, h + 1));
  const band = (name: keyof Bands, side: number): Float64Array => {
    let distance = 0;
    return forecast.map((value, h) => {
      distance = Math.max(distance, spreads[h] * interpolate(BAND_MULTIPLES[model][name], h + 1));
      const edge = toValue(value + side * distance);
      // A closed month is forecast as 0, and its band moves down with it.
      return series.closed[h % 12] ? Math.max(0, edge - toValue(value)) : edge;
    });
  };
  return {
    lower_80: band("lower_80", -1),
    upper_80: band("upper_80", 1),
    lower_95: band("lower_95", -1),
    upper_95: band("upper_95", 1),
  };
}
