import { listSome, quote } from "../../input/wording.ts";
import { meansOf } from "../adjust/grid.ts";
import type { Stages } from "../adjust/index.ts";
import type { OwnForecast } from "../forecast/tasks.ts";
import { mean } from "../history.ts";
import type { ProjectionPlan } from "../plan/types.ts";

/** In percentage points a year. */
const NOTED_MISS = 0.1;

/** Says which growth rates reconciliation has moved, since an analyst may take a rate to be held as a target is. */
export function noteMissedGrowth(
  plan: ProjectionPlan,
  forecasts: readonly OwnForecast[],
  { reconciled }: Stages,
): string[] {
  const rates = new Map(
    plan.adjustments.filter(({ type }) => type === "growth").map(({ series, value }) => [series, value]),
  );
  const tenthYear = meansOf(reconciled.slice(-12));
  const misses = plan.series.flatMap(({ name }, at) => {
    const [asked, level] = [rates.get(name), mean(forecasts[at].lastYear) * 10 ** plan.decimals];
    if (asked === undefined || level <= 0) return [];
    const reached = 100 * ((tenthYear[at] / level) ** 0.1 - 1);
    return Math.abs(reached - asked) < NOTED_MISS ? [] : [`${quote(name)} from ${asked}% to ${reached.toFixed(1)}%`];
  });
  if (misses.length === 0) return [];
  return [`Making the parts add up moved the growth of ${listSome(misses)} a year. A target would hold a figure.`];
}
