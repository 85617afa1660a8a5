import type { Bands, FittedModel, History } from "../models/model.ts";
import { prepareSeries } from "../models/robust/prepare.ts";
import { bandsAround, errorSpread } from "../models/robust/spread.ts";

export interface IntervalInputs {
  fitted: Pick<FittedModel, "bands">;
  history: History;
  /** The rounded unweighted forecast. */
  forecast: readonly number[];
  backtests: readonly { predicted: readonly number[]; actual: readonly number[] }[];
}

/** Integer bands around the forecast, in order: lower_95 <= lower_80 <= forecast <= upper_80 <= upper_95. */
export function predictionIntervals({ fitted, history, forecast }: IntervalInputs): Bands<number[]> {
  const derive = (): Bands => {
    const series = prepareSeries(history.outcome);
    const centre = Float64Array.from(forecast, (value) => series.scale.toModel(Math.max(value, 0)));
    return bandsAround(series, centre, errorSpread(series, forecast.length));
  };
  const bands = fitted.bands?.(forecast.length) ?? derive();
  const below = (band: Float64Array): number[] => forecast.map((value, h) => Math.min(value, Math.round(band[h])));
  const above = (band: Float64Array): number[] => forecast.map((value, h) => Math.max(value, Math.round(band[h])));
  return {
    lower_80: below(bands.lower_80),
    upper_80: above(bands.upper_80),
    lower_95: below(bands.lower_95),
    upper_95: above(bands.upper_95),
  };
}
