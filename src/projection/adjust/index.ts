import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import type { OwnForecast } from "../forecast/tasks.ts";
import { mean } from "../history.ts";
import type { Adjustment } from "../inputs.ts";
import type { ProjectionPlan } from "../plan/types.ts";
import type { Reconciler } from "../reconcile/least-squares.ts";
import type { Rounder } from "../reconcile/rounding.ts";
import { bend } from "./bend.ts";
import { addChanges, type LocatedAdjustment } from "./changes.ts";
import { goalsOf, reconcileGoals } from "./goals.ts";
import { type Grid, gridOf, pathOf, type Workspace } from "./grid.ts";
import { holdTargets } from "./targets.ts";

/** An 80% band is this many standard deviations wide. */
const BAND_WIDTH = 2 * 1.2816;
/** In squared units of the data. Rounding to whole units has this variance, and can hide a narrow band altogether. */
const ROUNDING_VARIANCE = 1 / 12;
/** For a series that its model is sure will be empty. */
const EMPTY_VARIANCE = 1e-3;

/** The forecasts at each stage. All but `grown` add up and are whole. */
export interface Stages {
  /** The models' own, bent toward their growth rates. */
  grown: Grid;
  /** Reconciled with no adjustment about the future. */
  unadjusted: Grid;
  /** `grown`, reconciled. */
  reconciled: Grid;
  /** With the changes. */
  changed: Grid;
  /** With the targets too. */
  final: Grid;
  notes: string[];
}

function withGrowth(
  own: Grid,
  rates: readonly LocatedAdjustment[],
  forecasts: readonly OwnForecast[],
  scale: number,
): Grid {
  const grown = own.map((values) => values.slice());
  for (const { series, adjustment } of rates) {
    const goal = mean(forecasts[series].lastYear) * scale * (1 + (adjustment.value as number) / 100) ** 10;
    const lastYear = { path: 0, from: FORECAST_HORIZON - 12, to: FORECAST_HORIZON - 1, mean: Math.max(0, goal) };
    const [path] = bend([pathOf(own, series).map((value) => Math.max(0, value))], [lastYear]).paths;
    for (let month = 0; month < FORECAST_HORIZON; month++) grown[month][series] = path[month];
  }
  return grown;
}

/** Applies growth rates, reconciles, adds changes and holds targets, in that order. `lastYears` is as in the data. */
export function adjustAndReconcile(
  plan: ProjectionPlan,
  forecasts: readonly OwnForecast[],
  lastYears: readonly number[][],
  { reconciler, rounder }: { reconciler: Reconciler; rounder: Rounder },
): Stages {
  const scale = 10 ** plan.decimals;
  const own = gridOf(forecasts.length, (series, month) => Math.round(forecasts[series].forecast[month] * scale));
  const variances = gridOf(forecasts.length, (series, month) => {
    const { lower_80, upper_80 } = forecasts[series].intervals;
    if (upper_80[month] === 0 && lower_80[month] === 0) return EMPTY_VARIANCE;
    return (((upper_80[month] - lower_80[month]) * scale) / BAND_WIDTH) ** 2 + ROUNDING_VARIANCE;
  });
  const beforeZeroFloor = own.map(({ length }) => new Float64Array(length));
  const workspace: Workspace = { reconciler, rounder, variances, beforeZeroFloor, notes: [] };
  const reconcile = (grid: Grid): Grid =>
    grid.map((values, month) => rounder.round(reconciler.solveFree(values, variances[month], beforeZeroFloor[month])));
  const positions = new Map(plan.series.map(({ name }, position) => [name, position]));
  const ofType = (type: Adjustment["type"]): LocatedAdjustment[] =>
    plan.adjustments
      .filter((adjustment) => adjustment.type === type)
      .map((adjustment) => ({ adjustment, series: positions.get(adjustment.series) as number }));
  const [rates, changes] = [ofType("growth"), ofType("change")];
  const goals = reconcileGoals(reconciler, goalsOf(plan, lastYears));

  const unadjusted = reconcile(own);
  const grown = rates.length > 0 ? withGrowth(own, rates, forecasts, scale) : own;
  const reconciled = rates.length > 0 ? reconcile(grown) : unadjusted;
  const changed = changes.length > 0 ? addChanges(workspace, plan, reconciled, changes) : reconciled;
  const stages = { grown, unadjusted, reconciled, changed, notes: workspace.notes };
  if (goals.length === 0) return { ...stages, final: changed };

  // Under a total that is held, a changed series keeps its whole change, and the series beside it make room.
  const pinned = new Map<number, Float64Array>();
  const withoutChanges = changes.length > 0 ? holdTargets(workspace, reconciled, goals) : [];
  for (const { series } of changes) {
    const change = (month: number): number => changed[month][series] - reconciled[month][series];
    pinned.set(
      series,
      pathOf(withoutChanges, series).map((value, month) => value + change(month)),
    );
  }
  return { ...stages, final: holdTargets(workspace, changed, goals, pinned).map((values) => rounder.round(values)) };
}
