import type { ProjectionRun } from "../../queue/projections/records.ts";
import type { ProjectionStatus } from "../../queue/projections/status.ts";
import type { Schedule } from "../../queue/schedules/status.ts";
import type { Feedback } from "../feedback.ts";
import { actionButton } from "../form.ts";
import { dateTime, fixed } from "../format.ts";
import { type Content, type Html, html } from "../html.ts";
import { page } from "../layout.ts";
import { datasetLink, HOME_LINK, link, pageHref } from "../links.ts";
import { facts, mutedNote, progress, section } from "../parts.ts";
import { methodSections } from "../projection-files/report-sections.ts";
import { monthOrNothing } from "../projection-files/wording.ts";
import { scheduleSection } from "../schedules.ts";
import { NO_WORKER } from "../service-state.ts";
import type { CurrentProjection } from "./adjustments.ts";
import { projectForm } from "./project-form.ts";
import { adjustmentsSummary, reviewSummary, revisionsSummary } from "./summaries.ts";
import type { TreeQuery } from "./tree.ts";
import { treeSection } from "./tree-table.ts";

export interface ProjectionView {
  status: ProjectionStatus;
  /** Missing until a run has finished. */
  current: CurrentProjection | undefined;
  query: TreeQuery;
  schedules: readonly Schedule[];
  /** The dataset has been uploaded again since the current run. */
  hasNewerData: boolean;
  workers: number;
}

/** The part of the page that its script fetches again while a run lasts. */
export function runProgress({ done, total }: ProjectionRun, workers: number): Html {
  const note = done >= total && mutedNote("Making the parts add up to their totals.");
  return html`${progress(done, total, "series forecast", null)}${workers === 0 ? html`<p class="bad">${NO_WORKER}</p>` : note}`;
}

function latestRunSection({ status: { name, latest_run: run }, current, workers }: ProjectionView): Content {
  if (!run || run.state === "finished") return null;
  const earlier = current && mutedNote("The figures below are those of the run before.");
  if (run.state === "cancelled") return section("The run was cancelled", earlier, { tone: "warning" });
  if (run.state === "failed")
    return section("The run failed", [html`<p>${run.error}</p>`, earlier], { tone: "failure" });
  return section("Projecting", [
    html`<div role="status" data-live="${pageHref("projection/progress", { name })}">${runProgress(run, workers)}</div>`,
    html`<div class="spread">${earlier || mutedNote("You can leave this page. The run goes on.")}${actionButton("Cancel", "cancel")}</div>`,
  ]);
}

export function downloadLinks(projection: string): Html {
  const href = (format: string): string => pageHref("download", { projection, format });
  return html`<span class="muted">Download</span><a class="button primary" href="${href("xlsx")}">Excel</a>
<a class="button" href="${href("csv")}">CSV</a><a class="button" href="${href("html")}">Report</a>`;
}

export function renderProjectionPage(view: ProjectionView, feedback: Feedback = {}): string {
  const { status, current, query, schedules, hasNewerData } = view;
  const { name, latest_run: latest, current_run: run } = status;
  const isRunning = latest?.state === "running";
  const dataset = (run ?? latest)?.dataset;
  const isAgainFirst = !current || hasNewerData || latest?.state !== "finished" || feedback.sent?.action === "project";
  const again =
    !isRunning &&
    section(hasNewerData ? "The dataset has newer data" : "Run again", projectForm(status.dataset, status, feedback), {
      tone: hasNewerData ? "warning" : undefined,
    });
  const deletion = html`<div class="footer">${actionButton("Delete this projection", "delete")}</div>`;
  const body = [
    facts([
      ["Area", current?.figures.areas.length === 1 && (current.figures.areas[0] || null)],
      ["Base month", run && monthOrNothing(run.summary?.base_month)],
      ["Model", run?.summary?.model],
      ["Series", run && fixed(run.total)],
      ["Left out", run?.summary?.left_out ? link("#method", fixed(run.summary.left_out)) : null],
      ["Dataset", dataset && [datasetLink(dataset.name), `, version ${dataset.version}`]],
      ["Projected", run && dateTime(run.finished_at)],
    ]),
    latestRunSection(view),
    isAgainFirst && again,
    current &&
      html`<div class="columns"><div>${[
        treeSection({ name, figures: current.figures, query }),
        !isAgainFirst && again,
        // The adjustments have a list of their own, with buttons.
        html`<div id="method">${methodSections({ ...current.figures.projection, adjustments: [] })}</div>`,
      ]}</div><aside>${[
        reviewSummary(current),
        revisionsSummary(current),
        adjustmentsSummary(current),
        scheduleSection(name, schedules, feedback),
      ]}</aside></div>`,
    !isRunning && deletion,
  ];
  return page({
    title: name,
    trail: [HOME_LINK, "Projection"],
    tools: current && downloadLinks(name),
    body,
    feedback,
    refresh: isRunning && "unscripted",
    scripted: true,
  });
}
