import type { DatasetSeries } from "../datasets/dataset.ts";
import type { Bands, CustomModel } from "../models/model.ts";
import { align } from "./align/index.ts";
import { backtest } from "./backtest.ts";
import { resolveDecimals, warnOfCoarseRounding } from "./decimals.ts";
import { readEvents } from "./decode/events.ts";
import { readDatasetSeries } from "./decode/sources.ts";
import { applyEvents } from "./events/apply.ts";
import type { HistoryEvent } from "./events/schema.ts";
import { fitsOf } from "./fits.ts";
import { lastYearMean, warnIfImplausible } from "./forecast.ts";
import { guardModel } from "./guard.ts";
import { predictionIntervals } from "./intervals.ts";
import type { Decimals } from "./request.ts";
import type { Warning } from "./result.ts";
import { unweightedForecast } from "./unweighted.ts";
import { FORECAST_HORIZON } from "./windows.ts";

export interface SeriesRequest {
  /** What messages call the series. */
  readonly name: string;
  readonly series: DatasetSeries;
  readonly model: CustomModel;
  /** The last month of history to use. The series must have a value there. */
  readonly baseDate: number;
  /** All apply to this series, whatever their `series` says. */
  readonly events?: readonly HistoryEvent[];
  /** `auto` if left out. */
  readonly decimals?: Decimals;
  /** The months to forecast. 120 if left out. */
  readonly horizon?: number;
}

export interface SeriesForecast {
  /** The months after the base date. */
  forecast: number[];
  intervals: Bands<number[]>;
  /** What the model was fitted on: the series after its events, with its gaps filled. */
  history: { firstMonth: number; values: number[] };
  decimals: number;
  /** The fitted form, such as `ETS(M,Ad,A)`. */
  form: string;
  warnings: Warning[];
}

/**
 * The unweighted forecast and bands that a request for this series alone would get. It has no scores, so backtests are
 * made only for a model whose bands derive from them. Throws `RequestError` where the request would fail.
 */
export function forecastSeries(request: SeriesRequest): SeriesForecast {
  const { name, series, baseDate, horizon = FORECAST_HORIZON } = request;
  const model = guardModel(request.model);
  const outcome = { ...readDatasetSeries(name, series, baseDate), events: readEvents(request.events) };
  const decimals = resolveDecimals(request.decimals ?? "auto", outcome);
  const inputs = { model, baseDate, decimals, outcome, predictors: [] };

  const warnings: Warning[] = [];
  const { history: aligned } = align(inputs, warnings);
  const {
    values: forecast,
    fitted,
    history,
  } = unweightedForecast(inputs, model.fit(aligned), aligned, horizon, warnings);
  warnOfCoarseRounding(inputs, lastYearMean(history), warnings);
  warnIfImplausible(inputs, [forecast], warnings);
  // The backtests' own warnings are about scores, and are left out.
  const backtests = fitted.bands ? [] : backtest(inputs, fitsOf(model, aligned), []);
  return {
    forecast,
    intervals: predictionIntervals({ fitted, history, forecast, backtests }),
    history: { firstMonth: history.firstMonth, values: Array.from(history.outcome) },
    decimals,
    form: fitted.summary().form,
    warnings,
  };
}

/** A series up to `baseDate` with its breaks moved and its outliers replaced. Its gaps stay `null`. */
export function seriesAfterEvents({
  name,
  series,
  baseDate,
  events,
}: Pick<SeriesRequest, "name" | "series" | "baseDate" | "events">): DatasetSeries {
  const published = readDatasetSeries(name, series, baseDate);
  if (published.values.length === 0) return { ...series, values: [] };
  const { firstMonth, values } = applyEvents(
    { ...published, events: readEvents(events) },
    { applied: [], warnings: [] },
  );
  return { ...series, firstMonth, values: Array.from(values, (value) => (Number.isNaN(value) ? null : value)) };
}
