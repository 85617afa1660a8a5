import { monthName } from "../input/months.ts";
import type { Evaluation } from "../pipeline/calculate.ts";
import type { Success } from "../pipeline/result.ts";
import { type Band, type Chart, chart, extent, type Line, type Point, VERTICAL_ROOM } from "./chart.ts";
import type { Html } from "./html.ts";

export type Observed = Evaluation["observed"];

const CLOSE_UP_FORECAST_MONTHS = 24;
const CLOSE_UP_LEAD_MONTHS = 6;
const TICK_STEPS = [3, 6, 12, 24, 60, 120, 240, 600];
const MOST_TICKS = 10;

export function wholeRangeChart(result: Success, observed: Observed): Html {
  return forecastChart(result, observed, -Infinity, Infinity);
}

export function closeUpChart(result: Success, observed: Observed): Html {
  const baseDate = result.details.base_date;
  // A short history may have no backtest to start from.
  const from = Math.min(baseDate + 1 - CLOSE_UP_FORECAST_MONTHS, ...result.back_test_base_dates) - CLOSE_UP_LEAD_MONTHS;
  return forecastChart(result, observed, from, baseDate + CLOSE_UP_FORECAST_MONTHS);
}

function forecastChart(result: Success, observed: Observed, from: number, to: number): Html {
  const inView = ([month]: number[]): boolean => month >= from && month <= to;
  const lines = linesOf(result, observed).map((line) => ({ ...line, points: line.points.filter(inView) }));
  const bands = bandsOf(result).map((band) => ({ ...band, points: band.points.filter(inView) }));
  const xRange = extent(lines.flatMap(({ points }) => points.map(([month]) => month)));
  const baseDate = result.details.base_date;
  return chart({
    description: `Actual values, backtests and forecasts of ${result.outcome}, ${monthName(xRange[0])} to ${monthName(xRange[1])}`,
    lines,
    bands,
    xRange,
    xTicks: monthTicks(xRange),
    ...verticalRange(lines, bands),
    integers: !result.details.decimals,
    marker: { at: baseDate, label: `Base date ${monthName(baseDate)}` },
  });
}

/** The actual values come first. Without the history, those of the backtests stand in for it. */
function linesOf(result: Success, observed: Observed): Line[] {
  const zip = (months: number[], values: number[]): Point[] => months.map((month, at) => [month, values[at]]);
  const actual: Point[] = observed
    ? observed.values.map((value, at) => [observed.firstMonth + at, value])
    : [...new Map(zip(result.back_test_month_counters, result.back_test_actual))].sort(([a], [b]) => a - b);
  const predicted = zip(result.back_test_month_counters, result.back_test_predicted);
  const length = predicted.length / result.back_test_base_dates.length;
  const forecast = (values: number[]): Point[] => [...actual.slice(-1), ...zip(result.predicted_monthCounters, values)];
  return [
    { label: "Actual", style: "actual", points: actual },
    ...result.back_test_base_dates
      .map((origin, at) => ({
        label: `Backtest from ${monthName(origin)}`,
        style: `backtest-${at}`,
        points: predicted.slice(at * length, (at + 1) * length),
      }))
      .reverse(),
    { label: "Weighted forecast", style: "weighted", points: forecast(result.predicted_values_weighted) },
    { label: "Unweighted forecast", style: "forecast", points: forecast(result.predicted_values_unweighted) },
  ];
}

function bandsOf({ intervals, predicted_monthCounters: months }: Success): Band[] {
  if (!intervals) return [];
  return ([80, 95] as const).map((level) => ({
    label: `${level}% band`,
    style: `band-${level}`,
    points: months.map((month, at) => [month, intervals[`lower_${level}`][at], intervals[`upper_${level}`][at]]),
  }));
}

/** A runaway forecast or a very wide band leaves the picture instead of flattening the history. */
function verticalRange(lines: Line[], bands: Band[]): Pick<Chart, "yRange" | "note"> {
  const valuesOf = (marks: { points: number[][] }[]): number[] =>
    marks.flatMap(({ points }) => points.flatMap((point) => point.slice(1)));
  const [actualLow, actualHigh] = extent(valuesOf(lines[0].points.length > 0 ? [lines[0]] : lines));
  const [lineLow, lineHigh] = extent(valuesOf(lines));
  const reach = 1.5 * Math.max(actualHigh - actualLow, Math.abs(actualLow), Math.abs(actualHigh)) || Infinity;
  const [low, high] = [Math.max(lineLow, actualLow - reach), Math.min(lineHigh, actualHigh + reach)];
  const [bandLow, bandHigh] = extent([low, high, ...valuesOf(bands)]);
  const linesLeave = low > lineLow || high < lineHigh;
  const bandReach = linesLeave ? 0 : 0.75 * (high - low) || Infinity;
  const yRange: [number, number] = [Math.max(bandLow, low - bandReach), Math.min(bandHigh, high + bandReach)];
  if (linesLeave) return { yRange, note: "A forecast or backtest runs off the chart, far beyond the actual values." };
  const bandsLeave = Math.max(yRange[0] - bandLow, bandHigh - yRange[1]) > VERTICAL_ROOM * (yRange[1] - yRange[0]);
  return { yRange, note: bandsLeave ? "The widest parts of the bands are cut off." : undefined };
}

function monthTicks([first, last]: [number, number]): Chart["xTicks"] {
  const step = TICK_STEPS.find((months) => (last - first) / months <= MOST_TICKS) ?? 1200;
  const ticks: Chart["xTicks"] = [];
  for (let at = Math.ceil(first / step) * step; at <= last; at += step) {
    ticks.push({ at, label: step > 12 ? String(at / 12) : monthName(at) });
  }
  return ticks;
}
