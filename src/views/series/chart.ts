import { counterOf, type Monthly, valuesFrom } from "../../projection/history.ts";
import { fixed, month } from "../format.ts";
import { type Html, html } from "../html.ts";
import { type Column, fold, table } from "../parts.ts";
import { describeEffect } from "../projection/adjustments.ts";
import { seriesChart } from "../projection-files/series-chart.ts";
import type { SeriesView } from "./view.ts";

/** The style sheet's colours for the compared models. Past the last they repeat, with another dash. */
const MODEL_COLOURS = ["teal", "violet", "rose", "olive"];
const MODEL_DASHES = [[], [2, 3], [8, 3, 2, 3]];

export const CHART_HEAD = html`<link rel="stylesheet" href="/assets/uplot.css">
<script type="module" src="/assets/series-chart.js"></script>`;

interface ChartLine extends Partial<Monthly> {
  label: string;
  colour: string;
  dash?: number[];
  width?: number;
  hidden?: boolean;
}

/** What assets/series-chart.js draws. Every list of values has one for each month from `firstMonth`. */
function chartData({ series, history, beforeEvents, comparisons = [], figures, adjustments }: SeriesView): unknown {
  const { base_month, decimals } = figures.projection;
  const baseMonth = counterOf(base_month);
  const { firstMonth } = history;
  const count = baseMonth + series.forecast.length + 1 - firstMonth;
  const aligned = (values: Monthly["values"], from = baseMonth + 1): Monthly["values"] =>
    valuesFrom({ firstMonth: from, values }, firstMonth, count);
  const actual = [...valuesFrom(history, firstMonth, baseMonth + 1 - firstMonth), ...(series.actuals ?? [])];
  const lines: ChartLine[] = [
    { label: "Actual", colour: "ink", values: actual, firstMonth },
    { label: "Projection", colour: "blue", width: 2, values: series.forecast },
    { label: "Before adjustment", colour: "amber", dash: [5, 3], values: series.unadjusted },
    { label: "Before breaks and outliers", colour: "bad", dash: [2, 3], values: beforeEvents },
    { label: "Model's own forecast", colour: "muted", hidden: true, values: series.unreconciled },
    ...comparisons
      .filter(({ error }) => error === null)
      .map(({ model, first_month, forecast }, at) => ({
        label: model,
        colour: MODEL_COLOURS[at % MODEL_COLOURS.length],
        dash: MODEL_DASHES[Math.floor(at / MODEL_COLOURS.length) % MODEL_DASHES.length],
        width: 1,
        firstMonth: first_month,
        values: forecast,
      })),
  ];
  const events = [
    ...adjustments
      .filter((one) => one.series === series.name && (one.type === "break" || one.type === "outlier"))
      .map((event) => ({ event, isDeclared: true })),
    ...series.flags.flatMap(({ suggestion }) => (suggestion ? [{ event: suggestion, isDeclared: false }] : [])),
  ];
  return {
    firstMonth,
    baseMonth,
    decimals,
    lines: lines.flatMap(({ values, firstMonth: from, ...line }) =>
      values ? [{ ...line, values: aligned(values, from) }] : [],
    ),
    bands: ([80, 95] as const).map((level) => ({
      label: `${level}% band`,
      lower: aligned(series.intervals[`lower_${level}`]),
      upper: aligned(series.intervals[`upper_${level}`]),
    })),
    marks: events.map(({ event, isDeclared }) => ({
      from: counterOf(event.month as string),
      to: counterOf(event.until ?? (event.month as string)),
      label: `${event.type}${isDeclared ? "" : "?"}`,
      text: `${describeEffect(event)}${isDeclared ? "" : " (suggested)"}`,
      colour: isDeclared ? "bad" : "amber",
    })),
  };
}

function monthsTable({ series, figures }: SeriesView): Html {
  const { forecast, unadjusted, unreconciled, intervals } = series;
  const jobs = (value: number): string => fixed(value, figures.projection.decimals);
  const line = (heading: string, values: number[]): Column<number> => ({
    heading,
    kind: "number",
    cell: (at) => jobs(values[at]),
  });
  return table(
    "Every projected month",
    [...forecast.keys()],
    [
      { heading: "Month", cell: (at) => month(counterOf(figures.projection.base_month) + 1 + at) },
      line("Projection", forecast),
      unadjusted !== undefined && line("Before adjustment", unadjusted),
      line("Model's own forecast", unreconciled),
      ...([80, 95] as const).map(
        (level): Column<number> => ({
          heading: `${level}% band`,
          kind: "number",
          cell: (at) => `${jobs(intervals[`lower_${level}`][at])} to ${jobs(intervals[`upper_${level}`][at])}`,
        }),
      ),
    ],
  );
}

/** A plain chart, which the page's script replaces with one that can be pointed at and zoomed. */
export function chartSection(view: SeriesView): Html {
  const { series, figures } = view;
  return html`<section aria-label="Chart"><div class="chart" data-chart="${JSON.stringify(chartData(view))}">
${seriesChart(series, counterOf(figures.projection.base_month))}</div>
${fold(`All ${series.forecast.length} months`, monthsTable(view))}</section>`;
}
