import { createHash } from "node:crypto";
import type { Bands } from "../../models/model.ts";
import { roundTo } from "../../numerics/round.ts";
import type { HistoryEvent } from "../../pipeline/events/schema.ts";
import type { Monthly } from "../history.ts";
import type { Flag } from "../output.ts";
import { withOffsets } from "../plan/events.ts";
import type { PlannedSeries, ProjectionPlan } from "../plan/types.ts";

/** All that one series' forecast depends on, as plain JSON. */
export interface ForecastTask {
  name: string;
  /** A digest of the other fields. */
  key: string;
  model: string;
  baseMonth: number;
  decimals: number;
  history: Monthly;
  events: HistoryEvent[];
}

/** One series' own forecast, as plain JSON. */
export interface OwnForecast {
  name: string;
  /** The key of the task that it answers. */
  key: string;
  model: string;
  forecast: number[];
  intervals: Bands<number[]>;
  /** The 12 months up to the base month, after its events. Months that the data lacks are filled or forecast. */
  lastYear: number[];
  /** Growth a year over as many of the last ten years as it has, as a fraction. `null` for under five. */
  pastGrowth: number | null;
  flags: Flag[];
  notes: string[];
}

/** The same for a plan that has been through JSON, which knows neither -0 nor the many spellings of NaN. */
function bitsOf({ values }: Monthly): Float64Array {
  const bits = new Float64Array(values.length);
  for (let t = 0; t < values.length; t++) bits[t] = (values[t] ?? Number.MAX_VALUE) + 0;
  return bits;
}

export function taskFor({ model, baseMonth, decimals }: ProjectionPlan, series: PlannedSeries): ForecastTask {
  const { name, events = [] } = series;
  const history = withOffsets(series);
  if (series.filled || series.offsets) {
    history.values = history.values.map((value) => (value === null ? null : roundTo(value, decimals)));
  }
  const key = createHash("sha256")
    .update(JSON.stringify([name, model, baseMonth, decimals, history.firstMonth, events]))
    .update(bitsOf(history))
    .digest("base64url")
    .slice(0, 22);
  return { name, key, model, baseMonth, decimals, history, events };
}

/** The tasks of the plan's series, in its order, but for those that one of the `known` forecasts still answers. */
export function seriesToForecast(plan: ProjectionPlan, known: Iterable<Pick<OwnForecast, "key">> = []): ForecastTask[] {
  const keys = new Set(Array.from(known, ({ key }) => key));
  return plan.series.map((series) => taskFor(plan, series)).filter(({ key }) => !keys.has(key));
}
