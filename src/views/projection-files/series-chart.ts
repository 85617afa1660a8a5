import { monthName } from "../../input/months.ts";
import type { ProjectedSeries } from "../../projection/output.ts";
import { type Band, chart, extent, type Line, type Point } from "../chart.ts";
import type { Html } from "../html.ts";

const TICK_MONTHS = 24;

/** One series' history, forecast and 80% band, with what happened if the base month is in the past. */
export function seriesChart(series: ProjectedSeries, baseMonth: number, small = false): Html {
  const { history, forecast, intervals, actuals = [], unadjusted } = series;
  const points = (values: readonly (number | null)[], first: number): Point[] =>
    values.flatMap((value, at): Point[] => (value === null ? [] : [[first + at, value]]));
  const firstMonth = baseMonth + 1 - history.length;
  const lines: Line[] = [
    { label: "Actual", style: "actual", points: points([...history, ...actuals], firstMonth) },
    { label: "Without adjustments", style: "weighted", points: points(unadjusted ?? [], baseMonth + 1) },
    { label: "Projection", style: "forecast", points: points(forecast, baseMonth + 1) },
  ].filter((line) => line.points.length > 0);
  const band: Band = {
    label: "80% band",
    style: "band-80",
    points: forecast.map((_, at) => [baseMonth + 1 + at, intervals.lower_80[at], intervals.upper_80[at]]),
  };
  const xRange: [number, number] = [firstMonth, baseMonth + forecast.length];
  const xTicks = [];
  for (let at = Math.ceil(firstMonth / TICK_MONTHS) * TICK_MONTHS; at <= xRange[1]; at += TICK_MONTHS) {
    xTicks.push({ at, label: String(at / 12) });
  }
  // A ten-year band can be wide enough to flatten the lines, so it may run off the chart.
  const [low, high] = extent(lines.flatMap((line) => line.points.map(([, value]) => value)));
  const [bandLow, bandHigh] = extent([low, high, ...intervals.lower_80, ...intervals.upper_80]);
  return chart({
    description: `Jobs in ${series.title}, ${monthName(xRange[0])} to ${monthName(xRange[1])}`,
    lines,
    bands: [band],
    xRange,
    xTicks,
    yRange: [Math.max(bandLow, 2 * low - high), Math.min(bandHigh, 2 * high - low)],
    marker: { at: baseMonth, label: `Base month ${monthName(baseMonth)}` },
    small,
  });
}
