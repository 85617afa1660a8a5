import { listSome, quote } from "../../input/wording.ts";
import { clamp } from "../../numerics/order-statistics.ts";
import type { HistoryEvent } from "../../pipeline/events/schema.ts";
import { counterOf, type EventEffect, effectOf, lastMonthOf, type Monthly, mean, valuesFrom } from "../history.ts";
import type { Adjustment } from "../inputs.ts";
import { ancestorsOf } from "../reconcile/relatives.ts";
import { familiesAround, type Sums } from "../reconcile/sums.ts";
import type { PlannedSeries } from "./types.ts";

/** A remainder takes on a sibling's break if it steps the other way by this share of it. */
const SHARE_IN_REMAINDER = 0.1;
/** A child takes on an event from above if, in proportion to its size, it moved by this share as much. */
const SHARE_IN_CHILD = 0.5;

const modelled = ({ history, filled }: PlannedSeries): Monthly => filled ?? history;

/** Whether the event leaves some of the series' months to fill the others from. */
function leavesHistory(series: PlannedSeries, event: HistoryEvent): boolean {
  const history = modelled(series);
  const outliers = [...(series.events ?? []), event].filter(({ type }) => type === "outlier");
  const isCovered = (at: number): boolean =>
    outliers.some(({ month, until = month }) => counterOf(month) <= at && at <= counterOf(until));
  return history.values.some((value, t) => value !== null && !isCovered(history.firstMonth + t));
}

/** The series' mean in the year before the event. */
function levelBefore(series: PlannedSeries, { month }: HistoryEvent): number {
  return mean(valuesFrom(modelled(series), counterOf(month) - 12, 12).filter((value) => value !== null));
}

/** The history with what has been taken out of it so far. */
export function withOffsets(series: PlannedSeries): Monthly {
  const { firstMonth, values } = modelled(series);
  const { offsets } = series;
  if (!offsets) return { firstMonth, values };
  return { firstMonth, values: values.map((value, t) => (value === null ? null : Math.max(0, value + offsets[t]))) };
}

/** An event's offsets for any month. Before a child's history begins, a break's are those of its first year. */
function offsetReader({ offsets }: EventEffect, event: HistoryEvent): (month: number) => number {
  const { firstMonth, values } = offsets;
  const isBreak = event.type === "break";
  const end = isBreak ? counterOf(event.month) : lastMonthOf(offsets) + 1;
  const firstYear = values.slice(0, Math.min(12, end - firstMonth)).filter((value) => value !== null);
  let latest = isBreak && firstYear.length > 0 ? mean(firstYear) : 0;
  const before = latest;
  const known = values.map((value) => (latest = value ?? (isBreak ? latest : 0)));
  return (month) => (month >= end ? 0 : month < firstMonth ? before : (known[month - firstMonth] ?? 0));
}

/**
 * Declares one event on some series, and on the relatives in whose history it shows. A plant that closes shows in every
 * total above it, while a recode shows in none of them but in a sibling, so each relative's own history decides.
 */
function spreadEvent(event: HistoryEvent, declared: ReadonlySet<number>, all: PlannedSeries[], sums: Sums): number[] {
  const effects = new Map<number, EventEffect | undefined>();
  const effectOn = (position: number): EventEffect | undefined => {
    const series = all[position];
    if (!effects.has(position)) {
      const isPossible = declared.has(position) || leavesHistory(series, event);
      effects.set(position, isPossible ? effectOf(series.name, withOffsets(series), event, series.events) : undefined);
    }
    return effects.get(position);
  };
  const sizeIn = (position: number): number => effectOn(position)?.size ?? 0;
  const withEvent = new Set(declared);
  const sources = new Map<number, number[]>();

  for (const source of declared) {
    const size = sizeIn(source);
    if (size === 0) continue;
    const proportion = size / levelBefore(all[source], event);
    const below = new Set([source]);
    for (const position of below) {
      for (const [parent, ...children] of familiesAround(sums, position)) {
        const other = children[children.length - 1];
        if (parent === position) {
          const shows = (child: number): boolean =>
            sizeIn(child) / levelBefore(all[child], event) / proportion >= SHARE_IN_CHILD;
          for (const child of children.filter(shows)) below.add(child);
        } else if (position === source && all[other].source === "other" && other !== source && effectOn(other)) {
          if (event.type === "outlier" || -sizeIn(other) / size >= SHARE_IN_REMAINDER) withEvent.add(other);
        }
      }
    }
    for (const position of below) withEvent.add(position);
    for (const ancestor of ancestorsOf(sums, [source]))
      sources.set(ancestor, [...(sources.get(ancestor) ?? []), source]);
  }

  // A total's own noise can dwarf a child's event, so it gives up the child's jobs, and no more of them than it shows.
  const corrected: number[] = [];
  for (const [ancestor, from] of sources) {
    const size = from.reduce((sum, source) => sum + sizeIn(source), 0);
    const share = withEvent.has(ancestor) || size === 0 ? 0 : clamp(sizeIn(ancestor) / size, 0, 1);
    if (share === 0) continue;
    const readers = from.map((source) => offsetReader(effectOn(source) as EventEffect, event));
    const { firstMonth, values } = modelled(all[ancestor]);
    const earlier = all[ancestor].offsets;
    all[ancestor].offsets = values.map(
      (_, t) => (earlier?.[t] ?? 0) + share * readers.reduce((sum, offsetAt) => sum + offsetAt(firstMonth + t), 0),
    );
    corrected.push(ancestor);
  }
  for (const position of withEvent) all[position].events = [...(all[position].events ?? []), event];
  return [...withEvent, ...corrected].filter((position) => !declared.has(position));
}

/** The series with the breaks and outliers among the adjustments, and notes on where else those show. */
export function withEvents(
  planned: readonly PlannedSeries[],
  adjustments: readonly Adjustment[],
  sums: Sums,
): { series: PlannedSeries[]; notes: string[] } {
  const series = planned.map(({ events: _events, offsets: _offsets, ...rest }): PlannedSeries => rest);
  const positions = new Map(series.map(({ name }, position) => [name, position]));
  const groups = new Map<string, { event: HistoryEvent; declared: Set<number> }>();
  for (const { series: name, type, month, until = month } of adjustments) {
    if ((type !== "break" && type !== "outlier") || month === undefined) continue;
    // The keys sort outliers first, so that they distort no break's size, and then by month.
    const key = `${type === "outlier" ? 0 : 1} ${month} ${until}`;
    const group = groups.get(key) ?? { event: { type, month, ...(until !== month && { until }) }, declared: new Set() };
    groups.set(key, group);
    group.declared.add(positions.get(name) as number);
  }
  const listed = (list: Iterable<number>): string =>
    listSome([...list].map((position) => quote(series[position].name)));
  const notes: string[] = [];
  for (const [, { event, declared }] of [...groups].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const relatives = spreadEvent(event, declared, series, sums);
    if (relatives.length === 0) continue;
    notes.push(`The ${event.type} in ${event.month} in ${listed(declared)} is also taken out of ${listed(relatives)}.`);
  }
  return { series, notes };
}
