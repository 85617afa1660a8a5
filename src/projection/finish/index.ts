import { isoMonth } from "../../input/months.ts";
import { listSome, quote } from "../../input/wording.ts";
import type { Bands } from "../../models/model.ts";
import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import { type Grid, meansOf } from "../adjust/grid.ts";
import { adjustAndReconcile, type Stages } from "../adjust/index.ts";
import { mapBands } from "../forecast/index.ts";
import { type OwnForecast, taskFor } from "../forecast/tasks.ts";
import { valuesFrom } from "../history.ts";
import { HISTORY_MONTHS, PROJECTION_FORMAT, type ProjectedSeries, type Projection } from "../output.ts";
import { membersOf } from "../plan/table-order.ts";
import type { ProjectionPlan } from "../plan/types.ts";
import { Reconciler } from "../reconcile/least-squares.ts";
import { Rounder } from "../reconcile/rounding.ts";
import { buildSums, measureResiduals, type Sums } from "../reconcile/sums.ts";
import { baseYearOf } from "./base-year.ts";
import { errorsByLevel } from "./errors.ts";
import { flagsOf, rankForReview } from "./flags.ts";
import { noteMissedGrowth } from "./growth.ts";
import { type PreviousProjection, revisionsSince } from "./revisions.ts";

const secondYear = (grid: Grid): Float64Array => meansOf(grid.slice(12, 24));
const tenthYear = (grid: Grid): Float64Array => meansOf(grid.slice(-12));

/** The forecasts in the plan's order. One made for another history, model or events is never used. */
function matchForecasts(plan: ProjectionPlan, forecasts: Iterable<OwnForecast>): OwnForecast[] {
  const byKey = new Map(Array.from(forecasts, (forecast) => [forecast.key, forecast]));
  return plan.series.map((series) => {
    const forecast = byKey.get(taskFor(plan, series).key);
    if (!forecast) throw new Error(`The forecast of ${quote(series.name)} is missing, or was made for another plan`);
    return forecast;
  });
}

function toPath(grid: Grid, series: number, scale: number): number[] {
  const path: number[] = [];
  for (let month = 0; month < FORECAST_HORIZON; month++) path.push(grid[month][series] / scale);
  return path;
}

/** Each band keeps its distance from the forecast, and stops at zero. */
function moveBands(
  { forecast: own, intervals }: OwnForecast,
  forecast: readonly number[],
  scale: number,
): Bands<number[]> {
  return mapBands(intervals, (band) =>
    band.map((edge, month) => Math.max(0, Math.round((edge - own[month] + forecast[month]) * scale)) / scale),
  );
}

/** How far the sums moved each series in a year, beyond what its own adjustments asked for. */
function movesIn(year: (grid: Grid) => Float64Array, stages: Stages, plan: ProjectionPlan): Float64Array {
  const [grown, reconciled, changed, final] = [stages.grown, stages.reconciled, stages.changed, stages.final].map(year);
  const targeted = new Set(plan.adjustments.filter(({ type }) => type === "target").map(({ series }) => series));
  return grown.map((value, series) =>
    targeted.has(plan.series[series].name)
      ? 0
      : (reconciled[series] - value + final[series] - changed[series]) / 10 ** plan.decimals,
  );
}

function noteInexactSums(plan: ProjectionPlan, sums: Sums, grid: Grid): string[] {
  const residuals = new Float64Array(sums.families.length);
  const parents = new Set<string>();
  for (const values of grid) {
    if (measureResiduals(sums, values, residuals) === 0) continue;
    for (const [family, [parent]] of sums.families.entries())
      if (residuals[family] !== 0) parents.add(quote(plan.series[parent].name));
  }
  if (parents.size === 0) return [];
  return [
    `After rounding, the parts of ${listSome([...parents])} add up only to within a unit a member in some months.`,
  ];
}

/**
 * Step 3: adjusts, reconciles, rounds, flags and compares. The forecasts may come in any order, and those that the plan
 * does not need are ignored. Throws a `RequestError` for adjustments that cannot hold.
 */
export function finishProjection(
  plan: ProjectionPlan,
  given: Iterable<OwnForecast>,
  previous?: PreviousProjection,
): Projection {
  const { baseMonth, decimals } = plan;
  const scale = 10 ** decimals;
  const forecasts = matchForecasts(plan, given);
  const sums = buildSums(plan.series.length, membersOf(plan.series, plan.families));
  const rounder = new Rounder(sums);
  const lastYears = plan.series.map(({ history }, series) =>
    valuesFrom(history, baseMonth - 11, 12).map((value, month) => value ?? forecasts[series].lastYear[month]),
  );
  const reconciler = new Reconciler(sums);
  const stages = adjustAndReconcile(plan, forecasts, lastYears, { reconciler, rounder });
  const { final, unadjusted } = stages;

  // The yearly figures are what is published, so their rounding keeps the sums too.
  const baseYear = baseYearOf(plan, lastYears, reconciler);
  const [base, second, tenth] = [baseYear, secondYear(final), tenthYear(final)].map((means) => rounder.round(means));
  const series = plan.series.map(
    ({ name, title, area, code, level, parent, source, history, actuals }, at): ProjectedSeries => {
      const forecast = toPath(final, at, scale);
      const isAdjusted = final !== unadjusted && final.some((values, month) => values[at] !== unadjusted[month][at]);
      return {
        ...{ name, title, area, code, level, parent, source },
        model: forecasts[at].model,
        base_year_jobs: base[at] / scale,
        two_year_jobs: second[at] / scale,
        ten_year_jobs: tenth[at] / scale,
        forecast,
        unreconciled: forecasts[at].forecast,
        ...(isAdjusted && { unadjusted: toPath(unadjusted, at, scale) }),
        intervals: moveBands(forecasts[at], forecast, scale),
        history: valuesFrom(history, baseMonth - HISTORY_MONTHS + 1, HISTORY_MONTHS),
        ...(actuals && { actuals }),
        flags: [],
        review_rank: null,
      };
    },
  );

  const revisions = previous && revisionsSince(previous, series, plan);
  const revised = new Map(revisions?.series.map((revision) => [revision.name, revision]));
  const byName = new Map<string | null, ProjectedSeries>(series.map((one) => [one.name, one]));
  const [secondMoves, tenthMoves] = [secondYear, tenthYear].map((year) => movesIn(year, stages, plan));
  series.forEach((projected, at) => {
    projected.flags = flagsOf({
      ...{ projected, baseMonth, decimals },
      planned: plan.series[at],
      own: forecasts[at],
      parent: byName.get(projected.parent),
      moves: [secondMoves[at], tenthMoves[at]],
      revision: revised.get(projected.name),
    });
  });
  rankForReview(series);

  return {
    format: PROJECTION_FORMAT,
    base_month: isoMonth(baseMonth),
    model: plan.model,
    decimals,
    series,
    families: plan.families,
    left_out: plan.leftOut,
    adjustments: plan.adjustments,
    notes: [
      ...stages.notes,
      ...noteMissedGrowth(plan, forecasts, stages),
      ...plan.adjustmentNotes,
      ...forecasts.flatMap(({ notes }) => notes),
      ...plan.notes,
      ...noteInexactSums(plan, sums, final),
      ...(previous && !revisions
        ? ["The previous projection shares no year with this one, so nothing is compared."]
        : []),
    ],
    errors: errorsByLevel(series, lastYears),
    ...(revisions && { revisions }),
  };
}
