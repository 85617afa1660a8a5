import type { DatasetSeries } from "../datasets/dataset.ts";
import { parseMonth } from "../input/months.ts";
import { estimateMissing, findRuns } from "../pipeline/align/gaps.ts";
import type { HistoryEvent } from "../pipeline/events/schema.ts";
import { seriesAfterEvents } from "../pipeline/forecast-series.ts";

/** A series' values alone. A missing month is `null`. */
export type Monthly = Pick<DatasetSeries, "firstMonth" | "values">;

/** The counter of a month that a schema has already checked. */
export function counterOf(month: string | number): number {
  return typeof month === "number" ? month : (parseMonth(month) as number);
}

export function lastMonthOf({ firstMonth, values }: Monthly): number {
  return firstMonth + values.length - 1;
}

export function valueAt({ firstMonth, values }: Monthly, month: number): number | null {
  return month < firstMonth ? null : (values[month - firstMonth] ?? null);
}

/** `count` months from `from`, with `null` where the series has none. */
export function valuesFrom(series: Monthly, from: number, count: number): (number | null)[] {
  const values: (number | null)[] = [];
  for (let month = from; month < from + count; month++) values.push(valueAt(series, month));
  return values;
}

/** The series up to a month, without missing months at either end. */
export function upTo({ firstMonth, values }: Monthly, month: number): Monthly {
  let end = Math.max(0, Math.min(values.length, month - firstMonth + 1));
  while (end > 0 && values[end - 1] === null) end--;
  let start = 0;
  while (start < end && values[start] === null) start++;
  return { firstMonth: firstMonth + start, values: values.slice(start, end) };
}

/** The values as the pipeline has them, with NaN for a missing month. */
export function withNaN({ values }: Monthly): Float64Array {
  const numbers = new Float64Array(values.length);
  for (let t = 0; t < values.length; t++) numbers[t] = values[t] ?? Number.NaN;
  return numbers;
}

/** Fills gaps of any length in a way that keeps the season. */
export function fillGaps(series: Monthly): Monthly {
  if (!series.values.includes(null)) return series;
  const values = withNaN(series);
  return { firstMonth: series.firstMonth, values: [...estimateMissing(values, findRuns(values, Number.isNaN))] };
}

export function mean(values: ArrayLike<number>, from = 0, to = values.length - 1): number {
  let sum = 0;
  for (let at = from; at <= to; at++) sum += values[at];
  return sum / (to - from + 1);
}

export interface EventEffect {
  /** What declaring the event adds to each month. */
  offsets: Monthly;
  /** The jobs by which the event raised the series: the step of a break, or the mean excess of an outlier's months. */
  size: number;
}

/** What an event does to a series on top of the `earlier` ones. */
export function effectOf(
  name: string,
  series: Monthly,
  event: HistoryEvent,
  earlier: HistoryEvent[] = [],
): EventEffect {
  const baseDate = lastMonthOf(series);
  const before = seriesAfterEvents({ name, series, baseDate, events: earlier });
  const after = seriesAfterEvents({ name, series, baseDate, events: [...earlier, event] });
  const values = before.values.map((value, t) => (value === null ? null : (after.values[t] ?? value) - value));
  const offsets = { firstMonth: before.firstMonth, values };
  const month = counterOf(event.month);
  const isBreak = event.type === "break";
  const months = isBreak
    ? valuesFrom(offsets, month - 12, 12)
    : values.slice(
        Math.max(0, month - offsets.firstMonth),
        Math.max(0, counterOf(event.until ?? month) - offsets.firstMonth + 1),
      );
  const known = months.filter((offset) => offset !== null);
  return { offsets, size: known.length === 0 ? 0 : (isBreak ? 1 : -1) * mean(known) };
}
