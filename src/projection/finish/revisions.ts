import { z } from "zod";
import { ISO_MONTH, isoMonth } from "../../input/months.ts";
import { roundTo } from "../../numerics/round.ts";
import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import { counterOf, mean } from "../history.ts";
import type { ProjectedSeries, Projection, Revision } from "../output.ts";

/** The part of an earlier projection that revisions are measured from. */
export const previousProjectionSchema = z.object({
  base_month: z.string().regex(ISO_MONTH),
  series: z.array(z.object({ name: z.string(), forecast: z.array(z.number()).length(FORECAST_HORIZON) })),
});

export type PreviousProjection = z.infer<typeof previousProjectionSchema>;

/** Compares the last year that both projections cover. Gives nothing if they share none. */
export function revisionsSince(
  previous: PreviousProjection,
  all: readonly ProjectedSeries[],
  { baseMonth, decimals }: { baseMonth: number; decimals: number },
): Projection["revisions"] {
  const previousBase = counterOf(previous.base_month);
  if (Math.abs(baseMonth - previousBase) > FORECAST_HORIZON - 12) return undefined;
  const lastMonth = Math.min(baseMonth, previousBase) + FORECAST_HORIZON;
  const jobsIn = (forecast: readonly number[], base: number): number =>
    mean(forecast, lastMonth - base - 12, lastMonth - base - 1);
  const earlier = new Map(previous.series.map(({ name, forecast }) => [name, jobsIn(forecast, previousBase)]));
  const names = new Set(all.map(({ name }) => name));

  const series = all.flatMap(({ name, title, forecast }): Revision[] => {
    if (!earlier.has(name)) return [];
    const [before, current] = [earlier.get(name) as number, jobsIn(forecast, baseMonth)].map((jobs) =>
      roundTo(jobs, decimals),
    );
    const change = roundTo(current - before, decimals);
    const percent = before > 0 ? roundTo((100 * change) / before, 2) : null;
    return change === 0
      ? []
      : [{ name, title, month: isoMonth(lastMonth), previous: before, current, change, percent }];
  });
  return {
    previous_base_month: previous.base_month,
    series: series.sort((a, b) => Math.abs(b.change) - Math.abs(a.change)),
    added: [...names].filter((name) => !earlier.has(name)),
    removed: [...earlier.keys()].filter((name) => !names.has(name)),
  };
}
