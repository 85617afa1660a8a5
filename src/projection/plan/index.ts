import type { z } from "zod";
import type { Dataset } from "../../datasets/dataset.ts";
import { invalid } from "../../input/errors.ts";
import { isoMonth, monthName } from "../../input/months.ts";
import { listSome, quote } from "../../input/wording.ts";
import type { CustomModel } from "../../models/model.ts";
import { FORECAST_HORIZON } from "../../pipeline/windows.ts";
import { goalsOf, reconcileGoals } from "../adjust/goals.ts";
import { modelNamed } from "../forecast/model.ts";
import { counterOf, type Monthly, valuesFrom } from "../history.ts";
import { describeSeries } from "../inference/index.ts";
import { type Adjustment, checkLimit, type ProjectionOptions, projectionOptionsSchema } from "../inputs.ts";
import type { LeftOut } from "../output.ts";
import { Reconciler } from "../reconcile/least-squares.ts";
import { buildSums } from "../reconcile/sums.ts";
import { checkAdjustments } from "./adjustments.ts";
import { withEvents } from "./events.ts";
import { givenFamilies, inferredFamilies } from "./families.ts";
import { type GivenHierarchy, readHierarchy } from "./given-hierarchy.ts";
import { selectSeries } from "./select.ts";
import { membersOf, tableOrder } from "./table-order.ts";
import { type Draft, type Drafts, PLAN_FORMAT, type ProjectionPlan } from "./types.ts";
import { lastCommonMonth, precisionOf, usableHistory } from "./usable.ts";

function checkedOptions(options: ProjectionOptions): ProjectionOptions {
  checkLimit(options.hierarchy?.length ?? 0, "hierarchyRows", "rows in its hierarchy");
  checkLimit(options.adjustments?.length ?? 0, "adjustments", "adjustments");
  const parsed = projectionOptionsSchema.strict().safeParse(options);
  if (parsed.success) return parsed.data;
  const [{ path, message }]: z.core.$ZodIssue[] = parsed.error.issues;
  throw invalid(`${path.length > 0 ? `The option ${path.join(".")} is` : "The options are"} not valid: ${message}.`);
}

/** The series of the data that can be projected, and the reasons for the others. */
function draftSeries(dataset: Dataset, options: ProjectionOptions, given: GivenHierarchy | undefined): Drafts {
  const linked = new Set(given?.families.flatMap(({ parent, children }) => [parent, ...children]));
  const { names, reasons, notes } = selectSeries(dataset, options, linked);
  checkLimit(names.length, "series", "series");
  const baseMonth =
    options.base_date === undefined
      ? (lastCommonMonth(names.map((name) => dataset.get(name) as Monthly)) ?? 0)
      : counterOf(options.base_date);

  const descriptions = describeSeries(dataset);
  const series = new Map<string, Draft>();
  const leftOut: LeftOut[] = [];
  for (const [name, all] of dataset) {
    const { area = "", code = "", title: described = "" } = descriptions.get(name) ?? {};
    const title = given?.titles.get(name) || described || name;
    const usable = reasons.get(name) ?? usableHistory(all, baseMonth);
    if (typeof usable === "string") leftOut.push({ name, title, reason: usable });
    else series.set(name, { name, title, area, code: code || name, source: "data", all, ...usable });
  }
  if (series.size === 0) {
    const relevant = names.length > 0 ? leftOut.filter(({ name }) => !reasons.has(name)) : leftOut;
    const examples = listSome(
      relevant.map(({ name, reason }) => `${quote(name)} (${reason})`),
      3,
    );
    const cure =
      names.length > 0
        ? `Give a longer history, or a base date other than ${isoMonth(baseMonth)}.`
        : "Select the series to project by name.";
    throw invalid(`No series can be projected${examples && `: ${examples}`}. ${cure}`);
  }
  if (options.base_date === undefined)
    notes.unshift(`The base month is ${monthName(baseMonth)}, the last that most series have.`);
  return {
    baseMonth,
    decimals: precisionOf([...series.values()].map(({ history }) => history)),
    series,
    leftOut,
    notes,
  };
}

/**
 * The same plan with other adjustments, which needs no dataset. `seriesToForecast` tells which forecasts that puts out
 * of date: those that a changed break or outlier shows in, and none for a change, a growth rate or a target.
 */
export function withAdjustments(
  plan: ProjectionPlan,
  given: readonly Adjustment[],
  { skip_past_adjustments = false }: Pick<ProjectionOptions, "skip_past_adjustments"> = {},
): ProjectionPlan {
  const { adjustments: parsed = [] } = checkedOptions({ adjustments: given as Adjustment[] });
  const { adjustments, notes } = checkAdjustments(plan, parsed, skip_past_adjustments);
  // Building the reconciler refuses families that cross too much, before any time is spent on forecasts.
  const reconciler = new Reconciler(buildSums(plan.series.length, membersOf(plan.series, plan.families)));
  const events = withEvents(plan.series, adjustments, reconciler.sums);
  const adjusted = { ...plan, series: events.series, adjustments, adjustmentNotes: [...notes, ...events.notes] };
  reconcileGoals(reconciler, goalsOf(adjusted));
  return adjusted;
}

/** Step 1: settles the series, the base month, the families and the adjustments. Throws a `RequestError` for bad input. */
export function planProjection(
  dataset: Dataset,
  given: ProjectionOptions = {},
  models?: readonly CustomModel[],
): ProjectionPlan {
  const options = checkedOptions(given);
  const { adjustments = [] } = options;
  const model = modelNamed(options.model ?? "Ensemble", models).name;
  const hierarchy = options.hierarchy && readHierarchy(options.hierarchy, dataset);
  const drafts = draftSeries(dataset, options, hierarchy);
  const families = hierarchy
    ? givenFamilies(hierarchy, dataset, drafts, adjustments)
    : inferredFamilies(dataset, drafts);
  checkLimit(drafts.series.size, "series", "series, with its sums and remainders");

  const { baseMonth, decimals, leftOut, notes } = drafts;
  const series = tableOrder(drafts.series, families).map(({ draft: { all, ...draft }, level, parent }) => {
    const actuals = valuesFrom(all, baseMonth + 1, FORECAST_HORIZON).map((value) =>
      Number.isFinite(value) ? value : null,
    );
    return { ...draft, level, parent, ...(actuals.some((value) => value !== null) && { actuals }) };
  });
  return withAdjustments(
    {
      format: PLAN_FORMAT,
      baseMonth,
      model,
      decimals,
      series,
      families,
      leftOut,
      notes,
      adjustments: [],
      adjustmentNotes: [],
    },
    adjustments,
    options,
  );
}
