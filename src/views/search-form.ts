import type { SeriesDescription } from "../projection/inference/index.ts";
import type { DatasetInfo } from "../queue/datasets.ts";
import { FINAL_SCORE_NOTE, SEARCH_LIMITS, SEARCH_MODELS } from "../search/schemas.ts";
import type { Feedback } from "./feedback.ts";
import { Form, primaryButton } from "./form.ts";
import { fixed } from "./format.ts";
import { html } from "./html.ts";
import { page } from "./layout.ts";
import { datasetLink, HOME_LINK, link, pageHref } from "./links.ts";
import { mutedNote } from "./parts.ts";

export interface SearchFormView {
  dataset: string;
  series: ReadonlyMap<string, SeriesDescription>;
  outcome: string;
}

const TITLE = "Predictor search";

/** With more series than this, the sets of three are too many to wait for. */
const MOST_FOR_THREE = 60;

export function renderDatasetChoice(datasets: readonly DatasetInfo[]): string {
  const items = datasets.map(({ name }) => html`<li>${link(pageHref("search", { dataset: name }), name)}</li>`);
  const body =
    items.length > 0
      ? html`<p>Choose the dataset to search in.</p><ul>${items}</ul>`
      : mutedNote("Upload a dataset first.");
  return page({ title: TITLE, trail: [HOME_LINK], body });
}

export function renderSearchForm({ dataset, series, outcome }: SearchFormView, feedback: Feedback = {}): string {
  const form = new Form("search", feedback);
  const needsCandidates = series.size - 1 > SEARCH_LIMITS.candidates;
  const fields = [
    form.text("outcome", "Outcome", {
      value: outcome,
      className: "whole",
      hint: "The name of the series to forecast. Type part of a title to find it.",
      with: { required: true, list: "series" },
    }),
    form.lines("candidates", "Candidates", {
      className: "whole",
      hint: `One name a line. ${
        needsCandidates
          ? `At most ${fixed(SEARCH_LIMITS.candidates)}.`
          : `Leave it empty to try all the other ${fixed(series.size - 1)} series.`
      }`,
      with: { required: needsCandidates },
    }),
    form.select("model_name", "Model", SEARCH_MODELS),
    form.text("max_predictors", "Most predictors in a set", {
      value: series.size > MOST_FOR_THREE ? "2" : "3",
      with: { type: "number", min: 1, max: SEARCH_LIMITS.predictors },
    }),
    form.text("holdout_months", "Months held out", {
      value: "24",
      hint: "The ranking does not see them, so they test its winners.",
      with: { type: "number", min: 1 },
    }),
    form.text("base_date", "Base month", { hint: "As 2015-06. Empty for the outcome's last month." }),
  ];
  const suggestions = Array.from(series, ([name, { title }]) => html`<option value="${name}">${title}</option>`);
  const body = html`<section class="narrow"><p>A search tries every set of other series as predictors of one series, and ranks the sets.</p>
${mutedNote(FINAL_SCORE_NOTE)}
${form.post([html`<div class="fields">${fields}</div><datalist id="series">${suggestions}</datalist>`, primaryButton("Start search")])}</section>`;
  return page({ title: TITLE, trail: [HOME_LINK, datasetLink(dataset)], body, feedback, scripted: true });
}
