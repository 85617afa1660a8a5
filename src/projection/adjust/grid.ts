import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import type { Reconciler } from "../reconcile/least-squares.ts";
import type { Rounder } from "../reconcile/rounding.ts";

/** For each forecast month, a value for each series, counted in the data's last digit so that whole numbers are exact. */
export type Grid = Float64Array[];

/** What every kind of adjustment works with. */
export interface Workspace {
  readonly reconciler: Reconciler;
  readonly rounder: Rounder;
  readonly variances: Grid;
  /** From the latest reconciliation: how far below zero the series at zero would rather be. */
  readonly beforeZeroFloor: Grid;
  readonly notes: string[];
}

export function gridOf(seriesCount: number, valueAt: (series: number, month: number) => number): Grid {
  const grid = Array.from({ length: FORECAST_HORIZON }, () => new Float64Array(seriesCount));
  for (let series = 0; series < seriesCount; series++) {
    for (let month = 0; month < FORECAST_HORIZON; month++) grid[month][series] = valueAt(series, month);
  }
  return grid;
}

export function pathOf(grid: Grid, series: number): Float64Array {
  const path = new Float64Array(grid.length);
  for (let month = 0; month < grid.length; month++) path[month] = grid[month][series];
  return path;
}

/** Each series' mean over some months. */
export function meansOf(months: Grid): Float64Array {
  const sums = new Float64Array(months[0].length);
  for (const values of months) for (let series = 0; series < sums.length; series++) sums[series] += values[series];
  return sums.map((sum) => sum / months.length);
}
