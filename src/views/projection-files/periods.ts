import { monthName } from "../../input/months.ts";
import { counterOf } from "../../projection/history.ts";
import type { Projection } from "../../projection/output.ts";

export function forecastMonths({ base_month, series }: Projection): number[] {
  const base = counterOf(base_month);
  return (series[0]?.forecast ?? []).map((_, at) => base + 1 + at);
}

/** The 12 months that end in a month: `2015` for December, and otherwise `Year to Jun 2015`. */
export function yearName(lastMonth: number): string {
  return lastMonth % 12 === 11 ? String(Math.floor(lastMonth / 12)) : `Year to ${monthName(lastMonth)}`;
}

/** The names of the three years that the table compares. */
export function tableYears({ base_month }: Projection): { base: string; two: string; ten: string } {
  const base = counterOf(base_month);
  return { base: yearName(base), two: yearName(base + 24), ten: yearName(base + 120) };
}
