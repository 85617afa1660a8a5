import type { Adjustment } from "../../projection/inputs.ts";
import type { Flag } from "../../projection/output.ts";
import type { AdjustmentList } from "../../queue/projections/adjustments.ts";
import { actionButton } from "../form.ts";
import { decimalsOf, fixed, signed } from "../format.ts";
import { type Content, type Html, html } from "../html.ts";
import { link, pageHref } from "../links.ts";
import { fullTitle } from "../projection-files/report-sections.ts";
import { describeSuggestion, flagName, monthOrNothing } from "../projection-files/wording.ts";
import type { Figures } from "./figures.ts";

/** A projection with a finished run, as all its pages get it. */
export interface CurrentProjection extends AdjustmentList {
  name: string;
  figures: Figures;
}

export type StoredAdjustment = AdjustmentList["adjustments"][number];

/** A link by title. An adjustment may outlive its series, which then has only its name. */
export function titledLink({ name, figures }: CurrentProjection, series: string): Content {
  const row = figures.byName.get(series);
  if (!row) return series;
  // With its rank, the page still knows which series is next once its own flags are settled.
  const rank = row.series.review_rank ?? undefined;
  return link(pageHref("series", { projection: name, name: series, rank }), fullTitle(row.series));
}

export function describeEffect(adjustment: Adjustment): string {
  const { type, month, until, value } = adjustment;
  const number = (size: number | undefined): string => fixed(size, decimalsOf([size]));
  const [from, to] = [month, until].map(monthOrNothing);
  if (type === "growth") return `Growth of ${number(value)}% a year`;
  if (type === "target") return `Target of ${number(value)} in the year to ${from}`;
  if (type === "change") return `Change of ${signed(value, number)} from ${from}${to && `, complete in ${to}`}`;
  return describeSuggestion(adjustment).replace(/^./, (letter) => letter.toUpperCase());
}

export function removeButton({ adjustments_version }: CurrentProjection, adjustment: StoredAdjustment): Html {
  return actionButton("Remove", "remove", { id: adjustment.id, adjustments_version }, describeEffect(adjustment));
}

/** Adjustments for a side column. Those of the series `except` are not titled. */
export function adjustmentItems(current: CurrentProjection, some: StoredAdjustment[], except?: string): Html {
  const items = some.map(
    (one) => html`<li>${one.series !== except && html`<p>${titledLink(current, one.series)}</p>`}
<div class="spread"><span>${describeEffect(one)}</span>${removeButton(current, one)}</div>${one.note && html`<p class="muted">${one.note}</p>`}</li>`,
  );
  return html`<ul class="items">${items}</ul>`;
}

/** Declares the event that a flag suggests, if it suggests one. */
export function acceptButton({ adjustments_version }: CurrentProjection, flag: Flag): Content {
  if (!flag.suggestion) return null;
  const suggestion = JSON.stringify({ ...flag.suggestion, note: `Accepted from the flag "${flagName(flag)}"` });
  return actionButton(`Accept ${describeSuggestion(flag.suggestion)}`, "accept", { suggestion, adjustments_version });
}
