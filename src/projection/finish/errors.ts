import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import type { LevelError, ProjectedSeries } from "../output.ts";

const HORIZONS = [12, 24, FORECAST_HORIZON];

interface Totals {
  series: number;
  actual: number;
  forecast: number;
  unreconciled: number;
  lastYear: number;
}

/** The error at each level of the table, over the first year, two years, and all the months that have actuals. */
export function errorsByLevel(all: readonly ProjectedSeries[], lastYears: readonly number[][]): LevelError[] {
  const known = all.reduce(
    (most, { actuals = [] }) => Math.max(most, actuals.findLastIndex((value) => value !== null) + 1),
    0,
  );
  if (known === 0) return [];
  return [...new Set(HORIZONS.map((months) => Math.min(months, known)))].flatMap((months) => {
    const levels = new Map<number | null, Totals>();
    all.forEach(({ level, source, actuals, forecast, unreconciled }, position) => {
      // A remainder is nobody's published series, and what it holds changes with suppression.
      if (source === "other" || !actuals?.slice(0, months).some((value) => value !== null)) return;
      for (const key of [level, null]) {
        const totals = levels.get(key) ?? { series: 0, actual: 0, forecast: 0, unreconciled: 0, lastYear: 0 };
        levels.set(key, totals);
        totals.series++;
        for (let month = 0; month < months; month++) {
          const actual = actuals[month];
          if (actual === null) continue;
          totals.actual += Math.abs(actual);
          totals.forecast += Math.abs(actual - forecast[month]);
          totals.unreconciled += Math.abs(actual - unreconciled[month]);
          totals.lastYear += Math.abs(actual - lastYears[position][month % 12]);
        }
      }
    });
    return [...levels]
      .sort(([a], [b]) => (a ?? Number.MAX_VALUE) - (b ?? Number.MAX_VALUE))
      .map(([level, { series, actual, forecast, unreconciled, lastYear }]) => {
        const percent = (error: number): number | null =>
          actual > 0 ? Math.round((1e5 * error) / actual) / 1000 : null;
        return {
          level,
          months,
          series,
          forecast: percent(forecast),
          unreconciled: percent(unreconciled),
          last_year: percent(lastYear),
        };
      });
  });
}
