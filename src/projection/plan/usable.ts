import { monthName } from "../../input/months.ts";
import { plural } from "../../input/wording.ts";
import { decimalsOf } from "../../numerics/round.ts";
import { closeGaps } from "../../pipeline/align/gaps.ts";
import { fillGaps, lastMonthOf, type Monthly, upTo, withNaN } from "../history.ts";

export const LEAST_MONTHS = 24;
const MOST_MONTHS_EARLY = 12;
/** Sums of thousands of values below this, counted in the data's last digit, stay exact in floating point. */
const LARGEST_VALUE = 1e12;

/** The last month that more than half of the series have, or else the last of those that the most have. */
export function lastCommonMonth(all: readonly Monthly[]): number | undefined {
  const counts = new Map<number, number>();
  for (const { firstMonth, values } of all) {
    for (let t = 0; t < values.length; t++) {
      if (values[t] !== null) counts.set(firstMonth + t, (counts.get(firstMonth + t) ?? 0) + 1);
    }
  }
  const enough = Math.min(Math.floor(all.length / 2) + 1, Math.max(...counts.values()));
  const months = [...counts].filter(([, count]) => count >= enough).map(([month]) => month);
  return months.length === 0 ? undefined : Math.max(...months);
}

function largestOf({ values }: Monthly): number {
  let largest = 0;
  for (let t = 0; t < values.length; t++) largest = Math.max(largest, Math.abs(values[t] ?? 0));
  return largest;
}

/** The fewest decimals that write all the histories, as far as sums can stay exact. */
export function precisionOf(histories: readonly Monthly[]): number {
  let [decimals, largest] = [0, 0];
  for (const history of histories) {
    decimals = Math.max(decimals, decimalsOf(history.values));
    largest = Math.max(largest, largestOf(history));
  }
  while (decimals > 0 && largest * 10 ** decimals > LARGEST_VALUE) decimals--;
  return decimals;
}

/** A series' history up to the base month if it can be projected, and otherwise the reason why not. */
export function usableHistory(series: Monthly, baseMonth: number): { history: Monthly; filled?: Monthly } | string {
  const history = upTo(series, baseMonth);
  const base = `the base month, ${monthName(baseMonth)}`;
  if (history.values.length === 0) return `It has no values up to ${base}.`;
  const lastMonth = lastMonthOf(history);
  if (baseMonth - lastMonth > MOST_MONTHS_EARLY) {
    return `It stops in ${monthName(lastMonth)}, more than ${MOST_MONTHS_EARLY} months before ${base}.`;
  }
  if (!(largestOf(history) <= LARGEST_VALUE)) return "It has a value that is not a number, or too large to count jobs.";

  const kept = history.values.includes(null) ? closeGaps({ name: "", ...history, values: withNaN(history) }) : history;
  if (kept.values.length >= LEAST_MONTHS) return { history };
  // A request would give up the months before a long gap. Filling it is better than losing a row of the table.
  const recent = history.values.slice(-2 * LEAST_MONTHS);
  const count = recent.filter((value) => value !== null).length;
  if (count >= LEAST_MONTHS) return { history, filled: fillGaps(history) };
  const span = recent.length > count ? ` of the last ${recent.length}` : "";
  return `It has only ${plural(count, "month")}${span} up to ${lastMonth < baseMonth ? "its last, " : ""}${monthName(lastMonth)}, and a forecast needs ${LEAST_MONTHS}.`;
}
