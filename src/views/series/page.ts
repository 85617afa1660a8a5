import { counterOf, mean, valuesFrom } from "../../projection/history.ts";
import type { ModelComparison } from "../../worker/projections/tasks.ts";
import type { Feedback } from "../feedback.ts";
import { fixed, percent, score } from "../format.ts";
import { type Content, html } from "../html.ts";
import { page } from "../layout.ts";
import { HOME_LINK, link, pageHref, projectionLink, seriesLink } from "../links.ts";
import { type Column, facts, headlineFigures, type Labelled, mutedNote, section, table } from "../parts.ts";
import { acceptButton, adjustmentItems } from "../projection/adjustments.ts";
import { ancestorsOf, figureColumns, type Row } from "../projection/figures.ts";
import { downloadLinks } from "../projection/page.ts";
import { fullTitle } from "../projection-files/report-sections.ts";
import { flagName } from "../projection-files/wording.ts";
import { adjustForm } from "./adjust-form.ts";
import { CHART_HEAD, chartSection } from "./chart.ts";
import { relativesSections } from "./relatives.ts";
import type { SeriesView } from "./view.ts";

const SOURCES = { data: null, sum: "The sum of its parts", other: "What its parent has beyond the published parts" };

export function renderSeriesPage(view: SeriesView, feedback: Feedback = {}): string {
  const { name, series, comparisons } = view;

  const own = view.adjustments.filter((one) => one.series === series.name);
  const body = [
    facts([
      ["Series", series.name],
      ["Model", series.model],
      ["Source", SOURCES[series.source]],
      ["Review", nextFlagged(view)],
      ["Table", link(`${pageHref("projection", { name, show: series.name })}#shown`, "Show in the tree")],
    ]),
    html`<div class="columns"><div>${[
      headline(view),
      chartSection(view),
      comparisons && html`<div id="compared">${comparisonSection(view, comparisons)}</div>`,
      relativesSections(view),
    ]}</div><aside>${[
      flagsSection(view),
      own.length > 0 && section("Adjustments", [adjustmentItems(view, own, series.name), remarks(view)]),
      section("Adjust", adjustForm(view, feedback)),
    ]}</aside></div>`,
  ];
  const here = { projection: name, name: series.name, rank: series.review_rank ?? view.formerRank };
  const compareHref = comparisons
    ? pageHref("series", here)
    : `${pageHref("series", { ...here, compare: 1 })}#compared`;
  return page({
    title: fullTitle(series),
    trail: [
      HOME_LINK,
      projectionLink(name),
      ...ancestorsOf(view.figures, series.name).map((above) => seriesLink(name, above.series.name, above.series.title)),
    ],
    tools: [
      html`<a class="button" href="${compareHref}">${comparisons ? "Hide the models" : "Compare models"}</a>`,
      downloadLinks(name),
    ],
    body,
    feedback,
    scripted: true,
    head: CHART_HEAD,
  });
}

/**
 * The table's figures, with what the two forecast years were before adjustment. Published figures are
 * rounded so that they add up, and these are not, so they may be a unit off.
 */
function headline({ series: { name, unadjusted }, figures: all }: SeriesView): Content {
  const row = all.byName.get(name) as Row;
  const before = (lastMonth: number): Content =>
    unadjusted &&
    html`<small>Unadjusted ≈ ${fixed(mean(unadjusted, lastMonth - 12, lastMonth - 1), all.projection.decimals)}</small>`;
  const notes: Record<string, Content> = { two: before(24), ten: before(120) };
  return headlineFigures(
    figureColumns(all).map(({ key, heading, text }): Labelled => [heading, [text(row), notes[key]]]),
  );
}

function nextFlagged({ name: projection, series, figures: { flagged }, formerRank }: SeriesView): Content {
  const rank = series.review_rank === null ? formerRank : series.review_rank + 1;
  const next = flagged[rank - 1];
  return next && link(pageHref("series", { projection, name: next.series.name, rank }), "Next flagged series");
}

/** The run's notes on the series' adjustments, such as that one does nothing. */
function remarks({ series, figures }: SeriesView): Content {
  const mention = ` for ${JSON.stringify(series.name)}`;
  return figures.projection.notes
    .filter((note) => note.includes(mention))
    .map((note) => html`<p class="flag">${note}</p>`);
}

function flagsSection(view: SeriesView): Content {
  const { flags } = view.series;
  if (flags.length === 0) return null;
  const items = flags.map(
    (flag) => html`<li><p><strong>${flagName(flag)}.</strong> ${flag.message}</p>${acceptButton(view, flag)}</li>`,
  );

  return section("Flags", html`<ul class="items">${items}</ul>`, { tone: "warning" });
}

function comparisonSection({ figures: { projection, years }, series }: SeriesView, all: ModelComparison[]): Content {
  const yearColumn = (heading: string, monthsAhead: number): Column<ModelComparison> => ({
    heading,
    kind: "number",
    cell({ first_month: firstMonth, forecast: values }) {
      const months = valuesFrom({ firstMonth, values }, counterOf(projection.base_month) + monthsAhead - 11, 12);
      return months.includes(null) ? null : fixed(mean(months as number[]), projection.decimals);
    },
  });
  return section("Models compared", [
    table(
      "Models compared",
      all,
      [
        { heading: "Model", cell: ({ model }) => model },
        yearColumn(years.two, 24),
        yearColumn(years.ten, 120),
        { heading: "Backtest MAPE", kind: "number", cell: ({ mape }) => percent(mape) },
        { heading: "Final score", kind: "number", cell: ({ final_score }) => score(final_score) },
        all.some(({ error }) => error) && { heading: "Error", kind: "prose", cell: ({ error }) => error ?? "" },
      ],
      all.find(({ model }) => model === series.model),
    ),
    mutedNote(
      "Each model's own forecast, after breaks and outliers but before other adjustments and before the parts are made " +
        "to add up. The best backtest on one series is often luck, so read the spread between the models as a measure of doubt.",
    ),
  ]);
}
