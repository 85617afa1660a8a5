import type { Bands } from "../model.ts";
import { type DataKind, kindOf } from "./kind.ts";
import type { PreparedSeries } from "./prepare.ts";
import { errorSources, type SpreadRule, spreadAt } from "./spread.ts";

/** The months ahead at which the bands are calibrated. */
export const BAND_KNOTS = [1, 6, 24, 96];

export interface Calibration {
  readonly spread: SpreadRule;
  /** For each kind of data, how many spreads each band lies from the forecast at each of `BAND_KNOTS`. */
  readonly multiples: Readonly<Record<DataKind, Bands<number[]>>>;
}

/** Linear in the logarithm of the months ahead, and constant after the last knot. */
function interpolate(atKnots: readonly number[], month: number): number {
  const next = BAND_KNOTS.findIndex((knot) => knot > month);
  if (next < 0) return atKnots[atKnots.length - 1];
  const share = Math.log(month / BAND_KNOTS[next - 1]) / Math.log(BAND_KNOTS[next] / BAND_KNOTS[next - 1]);
  return atKnots[next - 1] + share * (atKnots[next] - atKnots[next - 1]);
}

/**
 * Bands about a forecast that is given on the model's scale, on which they never narrow. `widening` is for a model
 * whose errors are larger than those that the calibration was fitted to.
 */
export function bandsAround(
  series: PreparedSeries,
  forecast: Float64Array,
  { spread, multiples }: Calibration,
  widening = 1,
): Bands {
  const { toValue } = series.scale;
  const sources = errorSources(series);
  const ofKind = multiples[kindOf(series)];
  const spreads = forecast.map((_, h) => widening * spreadAt(spread, sources, h + 1));
  const band = (name: keyof Bands, side: number): Float64Array => {
    let distance = 0;
    return forecast.map((value, h) => {
      distance = Math.max(distance, spreads[h] * interpolate(ofKind[name], h + 1));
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
