import { matchingNames, resolveName } from "../../datasets/lookup.ts";
import { invalid, RequestError } from "../../input/errors.ts";
import { isoMonth } from "../../input/months.ts";
import { quote } from "../../input/wording.ts";
import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import { counterOf, lastMonthOf, valuesFrom } from "../history.ts";
import { type Adjustment, checkLimit } from "../inputs.ts";
import { clashOf, describeAdjustment } from "../wording.ts";
import type { PlannedSeries, ProjectionPlan } from "./types.ts";

/** The share by which the last months of a target's year may have to move, when the rest are history. */
const LARGEST_CATCH_UP = 0.03;
const LARGEST_JOBS = 1e12;
/** A change or target this many times a series' size was probably not written in the data's unit. */
const SUSPICIOUS_MULTIPLE = 10;

/** What is wrong with an adjustment's cells, whatever the data. */
function faultOf({ type, month, until, value }: Adjustment, decimals: number): string | undefined {
  const isEvent = type === "break" || type === "outlier";
  if (month === undefined && type !== "growth") return "needs a month";
  if (value === undefined && !isEvent) return "needs a value";
  if (month !== undefined && until !== undefined && until < month) return `ends in ${until}, before it starts`;
  if (until !== undefined && until !== month && (type === "break" || type === "target")) {
    return "has an until, which only an outlier or a change takes. Leave it empty";
  }
  if (value === undefined || isEvent) return undefined;
  if (type === "growth")
    return value <= -100 || value > 100 ? "must be above -100 and at most 100 percent a year" : undefined;
  if (type === "target" && value < 0) return "cannot hold, since no forecast is below zero";
  return Math.abs(value) * 10 ** decimals > LARGEST_JOBS ? "is too large to count jobs" : undefined;
}

/** What the analyst should know about how an adjustment is read. */
function remarkOn(
  adjustment: Adjustment,
  { history, filled = history }: PlannedSeries,
  baseMonth: number,
): string | undefined {
  const { type, month, until = month, value } = adjustment;
  if (type === "growth") return month === undefined ? undefined : "applies to all ten years, whatever its months";
  const [from, to] = [counterOf(month as string), counterOf(until as string)];
  if (type === "break" || type === "outlier") {
    const isOutside = from > lastMonthOf(filled) || to < filled.firstMonth + (type === "break" ? 1 : 0);
    if (isOutside)
      return `does nothing: the history runs from ${isoMonth(filled.firstMonth)} to ${isoMonth(lastMonthOf(filled))}`;
    return value === undefined ? undefined : "is measured from the history, and its value is not used";
  }
  if (type === "change" && from <= baseMonth) return "began by the base month, so only the rest of it is added";
  const largest = Math.max(...filled.values.slice(-12).map((jobs) => jobs ?? 0));
  const isSuspicious = largest > 0 && Math.abs(value as number) > SUSPICIOUS_MULTIPLE * largest;
  return isSuspicious
    ? `is over ${SUSPICIOUS_MULTIPLE} times the series' size. Values are in the data's own unit, which may be thousands`
    : undefined;
}

/**
 * Whether most of a target's 12 months are history, and the few that are left would have to jump to make up its mean.
 * They are expected at last year's values, grown as the latest three months have.
 */
function comesTooLate(
  { month, value }: Adjustment,
  { history, filled = history }: PlannedSeries,
  baseMonth: number,
): boolean {
  const left = counterOf(month as string) - baseMonth;
  if (left >= 6) return false;
  const sum = (from: number, count: number): number =>
    valuesFrom(filled, from, count).reduce<number>((total, jobs) => total + (jobs ?? Number.NaN), 0);
  const needed = 12 * (value as number) - sum(baseMonth + left - 11, 12 - left);
  const expected = (sum(baseMonth - 11, left) * sum(baseMonth - 2, 3)) / sum(baseMonth - 14, 3);
  return Math.abs(needed - expected) > LARGEST_CATCH_UP * expected;
}

/** Refuses a change that is given twice, two growth rates for a series, or two targets for one of its months. */
function refuseRepeats(adjustments: readonly Adjustment[]): void {
  const seen = new Map<string, Adjustment>();
  for (const adjustment of adjustments) {
    const { series, type, month, until, value, note } = adjustment;
    if (type === "break" || type === "outlier") continue;
    const identity = { growth: [], target: [month], change: [month, until ?? month, value, note ?? ""] }[type];
    const key = JSON.stringify([series, type, ...identity]);
    const earlier = seen.get(key);
    if (earlier && type === "change") {
      throw invalid(
        `The ${describeAdjustment(adjustment)} is given twice. Remove one or, if both are meant, give them different notes.`,
      );
    }
    if (earlier && earlier.value !== value) throw clashOf([earlier, adjustment], "Keep one of them.");
    seen.set(key, adjustment);
  }
}

function nameFinder(plan: ProjectionPlan): (adjustment: Adjustment) => string {
  const projected = new Map(plan.series.map((series) => [series.name, series]));
  const leftOut = new Map(plan.leftOut.map((series) => [series.name, series]));
  return (adjustment) => {
    const cause = `The ${describeAdjustment(adjustment)} cannot be applied.`;
    const isProjected = !leftOut.has(adjustment.series) && matchingNames(projected, adjustment.series).length > 0;
    const [missing] = isProjected ? [] : matchingNames(leftOut, adjustment.series);
    if (missing !== undefined) throw invalid(`${cause} ${quote(missing)} is left out. ${leftOut.get(missing)?.reason}`);
    try {
      return resolveName(projected, adjustment.series);
    } catch (error) {
      throw error instanceof RequestError ? invalid(`${cause} ${error.message}`) : error;
    }
  };
}

/** Checks each adjustment against the plan, and gives it its series' real name. */
export function checkAdjustments(
  plan: ProjectionPlan,
  given: readonly Adjustment[],
  skipsPast: boolean,
): { adjustments: Adjustment[]; notes: string[] } {
  const { baseMonth, decimals } = plan;
  checkLimit(given.filter(({ type }) => type === "target").length, "targets", "targets");
  const byName = new Map(plan.series.map((series) => [series.name, series]));
  const nameOf = nameFinder(plan);
  const span = `the forecast runs from ${isoMonth(baseMonth + 1)} to ${isoMonth(baseMonth + FORECAST_HORIZON)}`;
  const adjustments: Adjustment[] = [];
  const notes: string[] = [];
  for (const written of given) {
    const adjustment = { ...written, series: nameOf(written) };
    const { type, month, until = month } = adjustment;
    const subject = `The ${describeAdjustment(adjustment)}`;
    const fault = faultOf(adjustment, decimals);
    if (fault) throw invalid(`${subject} ${fault}.`);
    if (type === "change" || type === "target") {
      const isPast = counterOf(until as string) <= baseMonth;
      if (isPast && skipsPast) {
        notes.push(`${subject} is skipped: ${span}.`);
        continue;
      }
      if (isPast || counterOf(month as string) > baseMonth + FORECAST_HORIZON) {
        const cure = isPast && type === "change" ? " A step that is already in the history is a break." : "";
        throw invalid(`${subject} cannot hold: ${span}.${cure}`);
      }
    }
    const planned = byName.get(adjustment.series) as PlannedSeries;
    if (type === "target" && comesTooLate(adjustment, planned, baseMonth)) {
      const reason = "most of its 12 months are history, and the rest would have to jump to make up its mean";
      if (!skipsPast) throw invalid(`${subject} cannot hold: ${reason}. Give it a later month, or use a change.`);
      notes.push(`${subject} is skipped: ${reason}.`);
      continue;
    }
    const remark = remarkOn(adjustment, planned, baseMonth);
    if (remark) notes.push(`${subject} ${remark}.`);
    adjustments.push(adjustment);
  }
  refuseRepeats(adjustments);
  return { adjustments, notes };
}
