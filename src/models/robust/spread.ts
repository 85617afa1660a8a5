import { recentDeviation, recentGrowth } from "./growth.ts";
import type { PreparedSeries } from "./prepare.ts";
import { findOpenShock, freshness } from "./recovery.ts";

/** For each source of error, the variance it adds a year ahead for each unit of its squared size, and the power of time. */
export type SpreadRule = Readonly<Record<string, readonly [factor: number, power: number]>>;

/** The size of each source of forecast error that the history shows, on the model's scale. */
export function errorSources(series: PreparedSeries): Record<string, number> {
  const { adjusted, modelled, growth, seasons } = series;
  const open = findOpenShock(series);
  let swings = 0;
  for (let t = 12; t < modelled.length; t++) swings += Math.abs(modelled[t] - modelled[t - 12] - 12 * growth.median);
  return {
    recent_noise: recentDeviation(adjusted, 18, growth.mean),
    season: Math.min(...seasons.map(({ error }) => error)),
    yearly_swings: swings / (modelled.length - 12),
    unusual_growth: 12 * (recentGrowth(adjusted, 6) - growth.median),
    growth: 12 * recentGrowth(adjusted, 24),
    open_gap: open ? open.gap * freshness(open) : 0,
    // A few years show little of what a series can do.
    short_history: (growth.monthlyDeviation * 24) / modelled.length,
    // What can happen to any series, however quiet its past.
    unforeseen: 0.01,
  };
}

/** The typical error `month` months ahead. It never falls as `month` grows. */
export function spreadAt(rule: SpreadRule, sources: Record<string, number>, month: number): number {
  let variance = 0;
  for (const name in rule) variance += rule[name][0] * sources[name] ** 2 * (month / 12) ** rule[name][1];
  return Math.sqrt(variance);
}
