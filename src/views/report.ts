import { isFailure, type Result, type Success } from "../pipeline/result.ts";
import type { Observed } from "./forecast-chart.ts";
import { fixed, names, percent, score } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { facts, mutedNote, section, table } from "./parts.ts";
import { resultBody, resultFacts, resultTitle } from "./result-body.ts";

export interface ReportEntry {
  result: Result;
  observed: Observed;
}

/**
 * One HTML file that needs nothing else: a single result in full, or a summary followed by each result.
 * `entries` are the first of `total`.
 */
export function renderReport(entries: readonly ReportEntry[], total = entries.length): string {
  if (entries.length === 1) {
    return page({ title: resultTitle(entries[0].result), body: entryBody(entries[0], 2), standalone: true });
  }
  const articles = entries.map(
    (entry, at) =>
      html`<article id="result-${at + 1}"><h2>${at + 1}. ${resultTitle(entry.result)}</h2>${entryBody(entry, 3)}</article>`,
  );
  const body = entries.length === 0 ? mutedNote("There are no results.") : [summary(entries, total), articles];
  return page({ title: "Forecast report", body, standalone: true });
}

function entryBody({ result, observed }: ReportEntry, level: 2 | 3): Content {
  return [facts([...resultFacts(result), ["predictor_id", result.predictor_id]]), resultBody(result, observed, level)];
}

function summary(entries: readonly ReportEntry[], total: number): Html {
  const results = entries.map(({ result }) => result);
  const ofSuccess = (cell: (success: Success) => Content) => (result: Result) =>
    isFailure(result) ? null : cell(result);
  const list = table("Results", results, [
    { heading: "No.", cell: (_, at) => html`<a href="#result-${at + 1}">${at + 1}</a>` },
    { heading: "Outcome", kind: "text", cell: ofSuccess((result) => result.outcome) },
    { heading: "Model", cell: ofSuccess((result) => result.model_name) },
    { heading: "Final score", kind: "number", cell: ofSuccess((result) => score(result.diagnostics.final_score)) },
    { heading: "MAPE", kind: "number", cell: ofSuccess((result) => percent(result.diagnostics.mape)) },
    { heading: "predictor_id", kind: "number", cell: (result) => result.predictor_id },
    { heading: "Predictors", kind: "text", cell: ofSuccess((result) => names(result.predictors)) },
    {
      heading: "Warnings or error",
      kind: "prose",
      cell: (result) =>
        isFailure(result)
          ? html`<span class="bad">${result.error}</span>`
          : [...new Set(result.warnings.map(({ code }) => code))].join(", "),
    },
  ]);
  const cut =
    total > results.length && mutedNote(`These are the first ${fixed(results.length)} of ${fixed(total)} results.`);
  return section(`${fixed(results.length)} results, ${fixed(results.filter(isFailure).length)} failed`, [cut, list]);
}
