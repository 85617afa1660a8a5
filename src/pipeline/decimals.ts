import { plural, quote } from "../input/wording.ts";
import { decimalsOf } from "../numerics/round.ts";
import type { RawSeries } from "./decode/series.ts";
import type { Decimals } from "./request.ts";
import type { Warning } from "./result.ts";

/** Rounding is coarse when its step is over this share of the series' level. */
const COARSE_SHARE = 0.005;

export function resolveDecimals(decimals: Decimals, outcome: RawSeries): number {
  return decimals === "auto" ? decimalsOf(outcome.values) : decimals;
}

/** Warns if rounding loses digits that the outcome has and that matter at `level`, its last year's mean. */
export function warnOfCoarseRounding(
  { outcome, decimals }: { outcome: RawSeries; decimals: number },
  level: number,
  warnings: Warning[],
): void {
  if (10 ** -decimals <= COARSE_SHARE * Math.abs(level)) return;
  const own = decimalsOf(outcome.values);
  if (own <= decimals) return;
  warnings.push({
    code: "coarse_rounding",
    message: `Outcome ${quote(outcome.name)} is about ${Number(level.toPrecision(3))} and has ${plural(own, "decimal")}, but results are rounded to ${decimals === 0 ? "whole numbers" : plural(decimals, "decimal")}. Send "decimals": "auto" to keep its precision.`,
  });
}
