import type { Bands, FittedModel, History } from "../models/model.ts";

export interface IntervalInputs {
  fitted: FittedModel;
  history: History;
  /** The rounded unweighted forecast. */
  forecast: readonly number[];
  backtests: readonly { predicted: readonly number[]; actual: readonly number[] }[];
}

/** Integer bands around the forecast, in order: lower_95 <= lower_80 <= forecast <= upper_80 <= upper_95. */
export function predictionIntervals(_inputs: IntervalInputs): Bands<number[]> {
  throw new Error("Intervals are not implemented");
}
