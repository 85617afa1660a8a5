import { z } from "zod";
import { findModel } from "../../models/registry.ts";
import { counterOf } from "../../projection/history.ts";
import { nameSchema } from "../../queue/ids.ts";
import { readProjectedSeries } from "../../queue/projections/output.ts";
import { renderSeriesPage } from "../../views/series/page.ts";
import { forecastBeforeEvents } from "../../worker/projections/before-events.ts";
import { compareModels, readSeriesHistory } from "../../worker/projections/series.ts";
import { flag } from "../route.ts";
import { add, adjustmentActions, readCurrent, typedAdjustment } from "./adjustments.ts";
import { definePage, pageNumber } from "./page.ts";

export const seriesPage = definePage({
  url: "/pages/series",
  query: z.object({ projection: nameSchema, name: z.string(), compare: flag, rank: pageNumber }),
  async render(visit, feedback) {
    const { projection, name, compare, rank } = visit.query;
    const current = await readCurrent(visit.store, projection);
    const series = await readProjectedSeries(visit.store, current.run, name);
    const [history, comparisons] = await Promise.all([
      readSeriesHistory(visit, projection, name),
      compare ? compareModels(visit, projection, name) : undefined,
    ]);
    const { model, base_month, decimals } = current.figures.projection;
    const hasEvents = current.adjustments.some((one) => one.series === name && /^(break|outlier)$/.test(one.type));
    // The run's model may be a plug-in that has been taken away since.
    const beforeEvents =
      hasEvents && findModel(model)
        ? await forecastBeforeEvents(visit, { name, model, history, decimals, baseMonth: counterOf(base_month) })
        : undefined;
    return renderSeriesPage({ ...current, series, history, beforeEvents, comparisons, formerRank: rank }, feedback);
  },
  actions: {
    ...adjustmentActions(({ projection }: { projection: string }) => projection),
    adjust: (visit, form) => add(visit, form, visit.query.projection, [typedAdjustment(form, visit.query.name)]),
  },
});
