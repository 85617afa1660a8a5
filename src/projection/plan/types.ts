import type { HistoryEvent } from "../../pipeline/events/schema.ts";
import type { Monthly } from "../history.ts";
import type { Adjustment, Family } from "../inputs.ts";
import type { LeftOut, ProjectedSeries } from "../output.ts";

export const PLAN_FORMAT = 1;

export interface PlannedSeries
  extends Pick<ProjectedSeries, "name" | "title" | "area" | "code" | "level" | "parent" | "source" | "actuals"> {
  /** Up to the base month, as in the data. */
  history: Monthly;
  /** What the model gets in place of `history`, if the plan had to fill gaps that a request would not. */
  filled?: Monthly;
  /** Its own breaks and outliers, and those of relatives that show in it. */
  events?: HistoryEvent[];
  /** Added to each month that the model gets, to take out the events of the series below it. */
  offsets?: number[];
}

/** All that the later steps need, as plain JSON. */
export interface ProjectionPlan {
  format: typeof PLAN_FORMAT;
  baseMonth: number;
  model: string;
  decimals: number;
  /** In the table's order. */
  series: PlannedSeries[];
  families: Family[];
  leftOut: LeftOut[];
  notes: string[];
  /** Checked, and with each series by its name. */
  adjustments: Adjustment[];
  adjustmentNotes: string[];
}

/** A series on its way into the plan. */
export interface Draft extends Omit<PlannedSeries, "level" | "parent" | "actuals" | "events" | "offsets"> {
  /** With the months after the base month. */
  all: Monthly;
}

/** What the steps of planning build up together. */
export interface Drafts {
  readonly baseMonth: number;
  readonly decimals: number;
  readonly series: Map<string, Draft>;
  readonly leftOut: LeftOut[];
  readonly notes: string[];
}
