import { RequestError } from "../../input/errors.ts";
import { describeRange, quote } from "../../input/wording.ts";
import { decimalsOf, MAX_DECIMALS, roundTo } from "../../numerics/round.ts";
import { estimateMissing, findRuns } from "../align/gaps.ts";
import { looksSuppressed, unexpectedZeros } from "../align/zeros.ts";
import type { RawSeries } from "../decode/series.ts";
import type { Warning } from "../result.ts";
import type { AppliedEvent, DecodedEvent } from "./schema.ts";
import { measureStep } from "./step.ts";

/** Collects what each event did, or why it did nothing. */
export interface EventLog {
  readonly applied: AppliedEvent[];
  readonly warnings: Warning[];
}

function ignore(series: RawSeries, { type, month, until }: DecodedEvent, reason: string, log: EventLog): void {
  log.warnings.push({
    code: "event_ignored",
    message: `The ${type} at ${describeRange({ from: month, to: until })} in ${quote(series.name)} was ignored: ${reason}.`,
  });
}

/** The events that touch the series, each once and in order of month. */
function eventsInHistory(series: RawSeries, log: EventLog): DecodedEvent[] {
  const history = { from: series.firstMonth, to: series.firstMonth + series.values.length - 1 };
  const distinct = new Map(series.events?.map((event) => [`${event.type} ${event.month} ${event.until}`, event]));
  return [...distinct.values()]
    .sort((a, b) => a.month - b.month)
    .filter((event) => {
      const isInside = event.until >= history.from && event.month <= history.to;
      if (!isInside) ignore(series, event, `it lies outside the history, ${describeRange(history)}`, log);
      return isInside;
    });
}

/** Earliest first, so that all the months before a break are already on one level when it is measured. */
function applyBreaks(series: RawSeries, values: Float64Array, breaks: readonly DecodedEvent[], log: EventLog): void {
  const positions = breaks.map(({ month }) => month - series.firstMonth);
  breaks.forEach((event, index) => {
    const at = positions[index];
    const step = measureStep(values, at, positions[index + 1] ?? values.length);
    if (!step) {
      ignore(series, event, "no month on one side of it shows the level there", log);
      return;
    }
    for (let t = 0; t < at; t++) values[t] = "factor" in step ? values[t] * step.factor : values[t] + step.shift;
    log.applied.push({ type: "break", series: series.name, month: event.month, ...step });
  });
}

/** Estimates the missing `values`. Suppressed zeros in the `published` series would mislead that, and are not used. */
function estimateOutliers(values: Float64Array, published: Float64Array): Float64Array {
  const withoutZeros = values.slice();
  for (const { from, to } of unexpectedZeros(published).filter(looksSuppressed))
    withoutZeros.fill(Number.NaN, from, to + 1);
  const usable = withoutZeros.every(Number.isNaN) ? values : withoutZeros;
  return estimateMissing(usable, findRuns(usable, Number.isNaN));
}

/**
 * Moves the months before each break to the level after it, and replaces the outliers' months. Outliers are taken out
 * first and filled last, so that they neither distort a break's size nor are filled across it. Gaps stay missing.
 */
export function applyEvents(series: RawSeries, log: EventLog): RawSeries {
  if (!series.events?.length) return series;
  const { name, firstMonth } = series;
  const events = eventsInHistory(series, log);
  const values = series.values.slice();
  const isOutlier = new Uint8Array(values.length);
  for (const event of events.filter(({ type }) => type === "outlier")) {
    const month = Math.max(event.month, firstMonth);
    const until = Math.min(event.until, firstMonth + values.length - 1);
    values.fill(Number.NaN, month - firstMonth, until - firstMonth + 1);
    isOutlier.fill(1, month - firstMonth, until - firstMonth + 1);
    log.applied.push({ type: "outlier", series: name, month, until });
  }
  if (values.every(Number.isNaN)) {
    throw new RequestError(
      "invalid_request",
      `The outliers in events cover every month of ${quote(name)}, which leaves nothing to fill them from. Shorten them.`,
    );
  }

  applyBreaks(
    series,
    values,
    events.filter(({ type }) => type === "break"),
    log,
  );

  const estimated = estimateOutliers(values, series.values);
  // Changed months keep the series' precision, so that whole jobs stay whole.
  const decimals = decimalsOf(series.values);
  for (let t = 0; t < values.length; t++) {
    if (isOutlier[t]) values[t] = estimated[t];
    if (decimals < MAX_DECIMALS && values[t] !== series.values[t]) values[t] = roundTo(values[t], decimals);
  }
  return { name, firstMonth, values };
}
