/** Monthly values without gaps, starting at the history's first month. */
export interface Series {
  readonly name: string;
  readonly values: Float64Array;
}

/** All that a model may see. It ends in the month before the first forecast month. */
export interface History {
  /** Month counter (`year * 12 + month - 1`) of every series' first value. */
  readonly firstMonth: number;
  readonly outcome: Float64Array;
  /** Empty for a model without predictors. A predictor may end up to 12 months before the outcome. */
  readonly predictors: readonly Series[];
  /** The decimals that results are rounded to, for a model that rounds as it goes. 0 if left out. */
  readonly decimals?: number;
}

/** Prediction bands, one value a forecast month. */
export interface Bands<Values = Float64Array> {
  lower_80: Values;
  upper_80: Values;
  lower_95: Values;
  upper_95: Values;
}

/** What a fit can tell about itself. Leave out, or give NaN for, a figure that is not defined. */
export interface FitSummary {
  /** The fitted form, written as R does: `ETS(M,Ad,A)`. */
  form: string;
  rsq?: number;
  adjustedRsq?: number;
  generalizedRsq?: number;
  aic?: number;
  /** Copied into the result's `details`: plain JSON with snake_case keys. */
  details?: Record<string, unknown>;
}

export interface FittedModel<Values = Float64Array> {
  /** The `horizon` months after the history. The pipeline rounds them. */
  predict(horizon: number): Values;
  /** Bands around `predict`. Without this method the pipeline derives them from the history and the backtests. */
  bands?(horizon: number): Bands<Values>;
  summary(): FitSummary;
}

export interface Model<Values = Float64Array> {
  /** The request's `model_name`. */
  readonly name: string;
  readonly usesPredictors: boolean;
  /** A heavy model takes more than a few milliseconds a request, and runs where it cannot hold up light ones. */
  readonly cost: "light" | "heavy";
  /** Whether every result has `intervals`, asked for or not. */
  readonly alwaysGivesIntervals?: boolean;
  /** The fewest complete months that one fit needs. The pipeline adds the backtests' months. */
  monthsNeeded(predictorCount: number): number;
  /** Whether it answers on `monthsNeeded` alone, with only the backtests that fit. */
  readonly acceptsShortHistory?: boolean;
  /** With `acceptsShortHistory`: the fewest months on which a backtest is worth making. `monthsNeeded` if left out. */
  readonly monthsNeededToBacktest?: number;
  fit(history: History): FittedModel<Values>;
  /**
   * An optional shortcut for the pipeline's four fits, which are leading parts of one history, shortest first.
   * It must give what `fit` gives for each.
   */
  fitNested?(histories: readonly History[]): FittedModel<Values>[];
}

/** A user's own model. It may return plain arrays, since the pipeline checks and copies what it returns. */
export type CustomModel = Model<ArrayLike<number>>;
