import { invalid, type RequestError } from "../input/errors.ts";
import { quote } from "../input/wording.ts";
import type { Adjustment } from "./inputs.ts";

const formats = new Map<number, Intl.NumberFormat>();

/** `1,234.5` */
export function formatJobs(value: number, decimals: number): string {
  const format = formats.get(decimals) ?? new Intl.NumberFormat("en-US", { maximumFractionDigits: decimals });
  formats.set(decimals, format);
  return format.format(value);
}

/** `+1.2%` for 0.012 */
export function formatShare(share: number): string {
  const percent = Math.round(1000 * share) / 10 + 0;
  return `${percent > 0 ? "+" : ""}${percent.toFixed(1)}%`;
}

/** `target of 60000 for "Vermont:62" in 2024-12` */
export function describeAdjustment({ series, type, month, value }: Adjustment): string {
  const size = value === undefined ? "" : ` of ${value}${type === "growth" ? "%" : ""}`;
  return `${type}${size} for ${quote(series)}${month === undefined || type === "growth" ? "" : ` in ${month}`}`;
}

/** The error for adjustments that contradict each other. It names every one of them. */
export function clashOf(adjustments: readonly Adjustment[], reason: string): RequestError {
  const listed = adjustments.map((adjustment) => `the ${describeAdjustment(adjustment)}`).join("; ");
  return invalid(`These adjustments cannot all hold: ${listed}. ${reason}`);
}
