import { RequestError } from "../../input/errors.ts";
import { ensembleModel } from "../../models/ensemble/index.ts";
import type { Bands, CustomModel, Model } from "../../models/model.ts";
import { roundTo } from "../../numerics/round.ts";
import { forecastSeries, type SeriesForecast } from "../../pipeline/forecast-series.ts";
import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import { fillGaps, lastMonthOf, mean } from "../history.ts";
import { modelNamed } from "./model.ts";
import type { ForecastTask, OwnForecast } from "./tasks.ts";
import { flagsFromWarnings } from "./warnings.ts";

type Fit = Pick<SeriesForecast, "forecast" | "intervals" | "history" | "warnings">;

const LAST_YEAR_MODEL = "Last year";
/** A forecast this many times a series' record has run away, and would drag its totals with it. */
const RUNAWAY_MULTIPLE = 1000;
/** The standard deviation given to a repeated last year: this share of its level, times the root of the years ahead. */
const LAST_YEAR_SPREAD = 0.1;
const PAST_YEARS = { least: 5, most: 10 };

export function mapBands<From, To>(bands: Bands<From>, change: (band: From, name: keyof Bands) => To): Bands<To> {
  return {
    lower_80: change(bands.lower_80, "lower_80"),
    upper_80: change(bands.upper_80, "upper_80"),
    lower_95: change(bands.lower_95, "lower_95"),
    upper_95: change(bands.upper_95, "upper_95"),
  };
}

const horizonOf = ({ baseMonth, history }: ForecastTask): number => FORECAST_HORIZON + baseMonth - lastMonthOf(history);

/** The model's forecast, or why it has none. */
function tryModel(task: ForecastTask, model: Model): Fit | string {
  const { name, history: series, events, decimals } = task;
  try {
    const fit = forecastSeries({
      name,
      series,
      events,
      decimals,
      model,
      baseDate: lastMonthOf(series),
      horizon: horizonOf(task),
    });
    const ceiling = RUNAWAY_MULTIPLE * fit.history.values.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
    return fit.forecast.some((value) => Math.abs(value) > ceiling) ? "its forecast ran away" : fit;
  } catch (error) {
    if (error instanceof RequestError && error.code === "too_short") return "the history is too short for it";
    if (error instanceof RequestError && error.code === "diverged") return "its forecast ran away";
    // Whatever one series does to a model, the others still get their table.
    return (error instanceof Error ? error.message : String(error)).replace(/\.$/, "");
  }
}

/** For a computed series whose members share too few months for any model. */
function repeatLastYear(task: ForecastTask): Fit {
  const values = fillGaps(task.history).values as number[];
  const year = values.slice(-12);
  const forecast = Array.from({ length: horizonOf(task) }, (_, h) => roundTo(year[h % year.length], task.decimals));
  const spread = LAST_YEAR_SPREAD * Math.abs(mean(year));
  const intervals = mapBands({ lower_80: -1.28, upper_80: 1.28, lower_95: -1.96, upper_95: 1.96 }, (multiple) =>
    forecast.map((value, h) => roundTo(value + multiple * spread * Math.sqrt((h + 1) / 12), task.decimals)),
  );
  return { forecast, intervals, history: { firstMonth: task.history.firstMonth, values }, warnings: [] };
}

function pastGrowthOf(values: readonly number[]): number | null {
  const years = Math.min(PAST_YEARS.most, Math.floor(values.length / 12) - 1);
  if (years < PAST_YEARS.least) return null;
  const [then, now] = [years, 0].map((back) =>
    mean(values, values.length - 12 * back - 12, values.length - 12 * back - 1),
  );
  return then > 0 && now > 0 ? (now / then) ** (1 / years) - 1 : null;
}

function toOwnForecast(task: ForecastTask, model: string, fit: Fit): OwnForecast {
  const early = horizonOf(task) - FORECAST_HORIZON;
  const upToBase = [...fit.history.values, ...fit.forecast.slice(0, early)];
  return {
    name: task.name,
    key: task.key,
    model,
    forecast: fit.forecast.slice(early),
    intervals: mapBands(fit.intervals, (band) => band.slice(early)),
    lastYear: Array.from({ length: 12 }, (_, month) => upToBase.at(month - 12) ?? upToBase[0]),
    pastGrowth: pastGrowthOf(fit.history.values),
    flags: flagsFromWarnings(task, fit),
    notes: fit.warnings
      .filter(({ code }) => code === "event_ignored")
      .map(({ message }) => message)
      .filter((message) => !message.includes("outside the history")),
  };
}

/** The forecast of a series whose own model gave none: `reason` says why, without a full stop. */
export function fallbackForecast(task: ForecastTask, reason: string): OwnForecast {
  const attempt = task.model === ensembleModel.name ? reason : tryModel(task, ensembleModel);
  const own =
    typeof attempt === "string"
      ? toOwnForecast(task, LAST_YEAR_MODEL, repeatLastYear(task))
      : toOwnForecast(task, ensembleModel.name, attempt);
  const instead = typeof attempt === "string" ? "Its last year is repeated" : "Ensemble forecast it";
  const message = `${task.model} gave no forecast: ${reason}. ${instead} instead.`;
  const jobs = roundTo((own.intervals.upper_80[11] - own.intervals.lower_80[11]) / 2, task.decimals);
  return { ...own, flags: [...own.flags, { code: "fallback_model", message, jobs }] };
}

/** Step 2: forecasts one series. Only an unknown model throws, and a series that its model cannot fit falls back. */
export function runForecastTask(task: ForecastTask, models?: readonly CustomModel[]): OwnForecast {
  const fit = tryModel(task, modelNamed(task.model, models));
  return typeof fit === "string" ? fallbackForecast(task, fit) : toOwnForecast(task, task.model, fit);
}
