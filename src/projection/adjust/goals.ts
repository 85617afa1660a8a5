import { invalid } from "../../input/errors.ts";
import { counterOf } from "../history.ts";
import type { Adjustment } from "../inputs.ts";
import type { ProjectionPlan } from "../plan/types.ts";
import type { Reconciler } from "../reconcile/least-squares.ts";
import { clashOf, describeAdjustment } from "../wording.ts";

/** A target as the mean that a series must have over the forecast months `from` to `to`, in units of the data. */
export interface Goal {
  readonly adjustment: Adjustment;
  readonly series: number;
  readonly from: number;
  readonly to: number;
  readonly mean: number;
}

/** A target may be missed by this much before rounding, in units of the data. */
export const LARGEST_MISS = 0.35;
/** How much more readily a series without a target moves, when targets are checked against each other. */
export const FREE_SERIES_VARIANCE = 1e6;

export const CLASH_REASON =
  "Parts must add up to their total, and none can be below zero. Change or remove one of them.";

/** By how much a goal's target is missed if its forecast months miss their mean by `gap`. */
export function missOf({ from, to }: Goal, gap: number): number {
  return (Math.abs(gap) * (to - from + 1)) / 12;
}

/** A target in the first year also covers months of history. Without `lastYears` those targets are left out. */
export function goalsOf(plan: ProjectionPlan, lastYears?: readonly number[][]): Goal[] {
  const positions = new Map(plan.series.map(({ name }, position) => [name, position]));
  return plan.adjustments.flatMap((adjustment): Goal[] => {
    if (adjustment.type !== "target") return [];
    const series = positions.get(adjustment.series) as number;
    const to = counterOf(adjustment.month as string) - plan.baseMonth - 1;
    const from = Math.max(0, to - 11);
    if (to < 11 && !lastYears) return [];
    const past = lastYears?.[series].slice(to + 1).reduce((sum, value) => sum + value, 0) ?? 0;
    const mean = ((12 * (adjustment.value as number) - past) / (to - from + 1)) * 10 ** plan.decimals;
    const goal = { adjustment, series, from, to, mean: Math.max(0, mean) };
    if (mean >= 0 || missOf(goal, mean) <= LARGEST_MISS) return [goal];
    throw invalid(
      `The ${describeAdjustment(adjustment)} cannot hold: the months of history among its 12 already exceed it.`,
    );
  });
}

/**
 * Refuses the targets of one month that no table can meet together, which takes no forecasts. Those that miss each other
 * only by rounding are moved to where they agree.
 */
export function reconcileGoals(reconciler: Reconciler, goals: readonly Goal[]): Goal[] {
  const { seriesCount } = reconciler.sums;
  return [...new Set(goals.map(({ to }) => to))].flatMap((month) => {
    const together = goals.filter(({ to }) => to === month);
    const variances = new Float64Array(seriesCount).fill(FREE_SERIES_VARIANCE);
    for (const { series } of together) variances[series] = 1;
    let table: Float64Array = new Float64Array(seriesCount);
    // Each round leaves the free series nearer to where the targets need them, so their pull on the targets fades.
    for (let round = 0; round < 5; round++) {
      for (const { series, mean } of together) table[series] = mean;
      table = reconciler.solveFree(table, variances);
    }
    const misses = together.map((goal) => missOf(goal, table[goal.series] - goal.mean));
    const worst = Math.max(...misses);
    if (worst <= LARGEST_MISS) return together.map((goal) => ({ ...goal, mean: table[goal.series] }));
    const involved = together.filter((_, k) => misses[k] > 1e-4 * worst);
    throw clashOf(
      involved.map(({ adjustment }) => adjustment),
      CLASH_REASON,
    );
  });
}
