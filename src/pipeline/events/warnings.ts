import { describeMonth, isoMonth } from "../../input/months.ts";
import { quote } from "../../input/wording.ts";
import type { CleanSeries } from "../align/gaps.ts";
import { looksSuppressed, unexpectedZeros } from "../align/zeros.ts";
import type { Warning } from "../result.ts";
import { findJumps, type Jump } from "./detect.ts";
import type { AppliedEvent, HistoryEvent } from "./schema.ts";
import { findSlips } from "./slips.ts";

/** How far back a jump is reported. A predictor's matters while it is among a VAR's six lags of 12-month changes. */
const RECENT_MONTHS = { Outcome: 24, Predictor: 18 };
const MOST_WARNINGS = { Outcome: 3, Predictor: 1 };

/** Long runs of zeros, which a ratio cannot measure: a series that stops, starts or pauses. */
function jumpsThroughZero(values: Float64Array, months: number): Jump[] {
  if (!values.includes(0, -months - 1)) return [];
  return unexpectedZeros(values)
    .filter((run) => !looksSuppressed(run))
    .map(({ from, to }): Jump => {
      if (to === values.length - 1) return { from, to: from, isLasting: true, size: Number.NEGATIVE_INFINITY };
      if (from === 0) return { from: to + 1, to: to + 1, isLasting: true, size: Number.POSITIVE_INFINITY };
      return { from, to, isLasting: false, size: Number.NEGATIVE_INFINITY };
    })
    .filter(({ to }) => to >= values.length - months);
}

function describeSize(size: number): string {
  if (!Number.isFinite(size)) return size < 0 ? "falls to 0" : "rises from 0";
  const ratio = Math.exp(size);
  if (ratio >= 3) return `rises to ${Number(ratio.toPrecision(2))} times its expected level`;
  return `${size < 0 ? "falls" : "rises"} ${Math.round(100 * Math.abs(ratio - 1))}% beyond its usual change`;
}

function toWarning(series: CleanSeries, role: "Outcome" | "Predictor", jump: Jump): Warning {
  const from = series.firstMonth + jump.from;
  const to = series.firstMonth + jump.to;
  const event: HistoryEvent = {
    type: jump.isLasting ? "break" : "outlier",
    month: isoMonth(from),
    ...(to > from && { until: isoMonth(to) }),
    ...(role === "Predictor" && { series: series.name }),
  };
  let sequel = jump.isLasting
    ? "and has not come back"
    : `and is back after ${to > from ? describeMonth(to) : "that month"}`;
  if (from === series.lastMonth) sequel = "its last month";
  const cause = jump.isLasting
    ? "a lasting step, such as a recode"
    : "a passing event, such as a strike or a typing slip";
  return {
    code: jump.isLasting ? "level_shift" : "unusual_month",
    message: `${role} ${quote(series.name)} ${series.values[jump.from] < 0 ? "is negative" : describeSize(jump.size)} in ${describeMonth(from)}, ${sequel}. If that is ${cause}, add ${JSON.stringify(event)} to events.`,
    event,
  };
}

/** Warns of a series' largest recent steps and unusual months, apart from those that an event already declares. */
export function warnOfJumps(
  series: CleanSeries,
  role: "Outcome" | "Predictor",
  applied: readonly AppliedEvent[],
  warnings: Warning[],
): void {
  const { name, values, firstMonth, lastMonth } = series;
  const months = RECENT_MONTHS[role];
  const jumps = findJumps(values, months, lastMonth % 12 === 0).concat(
    jumpsThroughZero(values, months),
    findSlips(values, months),
  );
  if (jumps.length === 0) return;
  const isDeclared = ({ from }: Jump): boolean =>
    applied.some(
      ({ series: target, month, until = month }) =>
        target === name && month <= firstMonth + from && firstMonth + from <= until,
    );
  const largest = jumps
    .filter((jump) => !isDeclared(jump))
    .sort((a, b) => Math.abs(b.size) - Math.abs(a.size) || b.from - a.from)
    .slice(0, MOST_WARNINGS[role]);
  for (const jump of largest.sort((a, b) => a.from - b.from)) warnings.push(toWarning(series, role, jump));
}
