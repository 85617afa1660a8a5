import type { Monthly } from "../../projection/history.ts";
import type { ProjectedSeries } from "../../projection/output.ts";
import type { ModelComparison } from "../../worker/projections/tasks.ts";
import type { CurrentProjection } from "../projection/adjustments.ts";

export interface SeriesView extends CurrentProjection {
  series: ProjectedSeries;
  /** All its months up to the base month. */
  history: Monthly;
  /** The model's forecast without the series' breaks and outliers, if it has any. */
  beforeEvents: number[] | undefined;
  /** Its place in the review list when the analyst came to it. Accepting a flag may take it off the list. */
  formerRank: number;
  /** Present once the analyst has asked to compare the models. */
  comparisons: ModelComparison[] | undefined;
}
