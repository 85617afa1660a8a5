// The start of each of a projection's lists, for the column beside its table.
import { fixed, signed } from "../format.ts";
import { type Content, type Html, html } from "../html.ts";
import { link, pageHref } from "../links.ts";
import { mutedNote, section } from "../parts.ts";
import { monthOrNothing } from "../projection-files/wording.ts";
import { acceptButton, adjustmentItems, type CurrentProjection, titledLink } from "./adjustments.ts";
import { signedShare } from "./figures.ts";

const SHOWN = { flagged: 3, revisions: 5, adjustments: 3 };

export function listLink(path: string, projection: string, text: string): Html {
  return html`<p>${link(pageHref(path, { projection }), text)}</p>`;
}

export function reviewSummary(current: CurrentProjection): Html {
  const { flagged } = current.figures;
  if (flagged.length === 0) return section("Review first", mutedNote("No series is flagged."));
  const items = flagged
    .slice(0, SHOWN.flagged)
    .map(
      ({ series: { name, flags } }) =>
        html`<li><p>${titledLink(current, name)}</p><p class="muted">${flags[0].message}</p>${acceptButton(current, flags[0])}</li>`,
    );
  return section(
    "Review first",
    [
      html`<ol class="items">${items}</ol>`,
      listLink("review", current.name, `All flagged series (${fixed(flagged.length)})`),
    ],
    { tone: "warning" },
  );
}

export function revisionsSummary(current: CurrentProjection): Html {
  const { revisions, decimals } = current.figures.projection;
  const heading = "Revisions since the last run";
  if (!revisions) return section(heading, mutedNote("There is no earlier run to compare with."));
  const { series, added, removed } = revisions;
  const items = series.slice(0, SHOWN.revisions).map(
    ({ name, change, previous }) => html`<li class="spread"><span>${titledLink(current, name)}</span>
<span class="number">${signed(change, (jobs) => fixed(jobs, decimals))} <span class="muted">${signedShare(previous === 0 ? null : change / previous)}</span></span></li>`,
  );
  const others = added.length + removed.length;
  return section(heading, [
    series.length > 0
      ? [mutedNote(`Jobs in the year to ${monthOrNothing(series[0].month)}.`), html`<ul class="items">${items}</ul>`]
      : mutedNote("No forecast changed."),
    others > 0 && mutedNote(`${fixed(added.length)} series added, ${fixed(removed.length)} removed.`),
    series.length + others > 0 &&
      listLink("revisions", current.name, `All revisions (${fixed(series.length + others)})`),
  ]);
}

export function adjustmentsSummary(current: CurrentProjection): Content {
  const { name, adjustments } = current;
  return section(
    "Adjustments",
    adjustments.length > 0
      ? [
          adjustmentItems(current, adjustments.slice(-SHOWN.adjustments).reverse()),
          listLink("adjustments", name, `All adjustments (${fixed(adjustments.length)})`),
        ]
      : [mutedNote("None yet. Choose a series to add one."), listLink("adjustments", name, "Add from a file")],
  );
}
