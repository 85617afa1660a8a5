import { quote } from "../input/wording.ts";
import type { BatchStatus } from "../queue/batches/status.ts";
import type { Feedback } from "./feedback.ts";
import { actionButton } from "./form.ts";
import { dateTime, fixed, names, percent, score } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { pageLink, pathSegment } from "./links.ts";
import { type Column, facts, headlineFigures, mutedNote, progress, section, status, table } from "./parts.ts";
import { scoreWarning } from "./search.ts";

interface JobRow {
  jobId: string;
  predictorId: number | null;
  model: string | null;
}

export interface RankedRow extends JobRow {
  finalScore: number | null;
  predictors?: readonly string[];
  mape?: number | null;
  /** Warning codes. */
  warnings?: readonly string[];
}

export interface FailedRow extends JobRow {
  errorCode: string;
  error: string;
}

export interface OutcomeView {
  /** Null for requests whose outcome could not be read. */
  outcome: string | null;
  /** Highest `finalScore` first. */
  top: readonly RankedRow[];
  failures: readonly FailedRow[];
}

export interface BatchView {
  batch: BatchStatus;
  outcomes: readonly OutcomeView[];
  /** In the batch, which may have more than are shown. */
  outcomeCount: number;
  /** Datasets that have a newer version than the one that failed jobs ran on. */
  outdated: readonly { name: string; version: number; newest: number }[];
}

/** docs/analyst/accuracy.md has the measurements. */
const MODELS_NOTE =
  "A higher score shows a better fit to the backtests, not a better forecast: taking the top-scored model does worse than always taking Ensemble.";

const DOWNLOADS = { jsonl: "results (JSON Lines)", scores: "scores (CSV)", forecasts: "forecasts (CSV)" };

export function renderBatchPage(
  { batch, outcomes, outcomeCount, outdated }: BatchView,
  feedback: Feedback = {},
): string {
  const finished = batch.total - batch.pending;
  const downloads = Object.entries(DOWNLOADS).map(
    ([format, label], at) =>
      html`${at > 0 && " · "}<a href="/batches/${pathSegment(batch.batch_id)}/results?format=${format}">${label}</a>`,
  );
  const body = [
    facts([
      ["State", status(batch.state)],
      ["Submitted", dateTime(batch.created_at)],
      ["Finished", batch.finished_at && dateTime(batch.finished_at)],
      ["Schedule", batch.schedule],
    ]),
    headlineFigures([
      ["Completed", fixed(batch.completed)],
      ["Failed", html`<span class="${batch.failed > 0 && "bad"}">${fixed(batch.failed)}</span>`],
      ["Cancelled", fixed(batch.cancelled)],
      ["Pending", fixed(batch.pending)],
    ]),
    section("Progress", [
      progress(finished, batch.total, "requests finished", batch.seconds_left),
      html`<p>Download ${downloads}</p>`,
    ]),
    retrySection(batch, outdated),
    outcomes.some(({ top }) => top.length > 0) && scoreWarning(MODELS_NOTE),
    outcomeCount > outcomes.length &&
      mutedNote(
        `The first ${fixed(outcomes.length)} of ${fixed(outcomeCount)} outcomes are shown. The downloads have them all.`,
      ),
    outcomes.filter(({ top }) => top.length > 0).map(leaderboard),
    failures(outcomes, batch),
  ];
  const isRunning = batch.pending > 0;
  const tools = isRunning && actionButton("Cancel", "cancel");
  return page({ title: `Batch ${batch.batch_id}`, body, tools, feedback, refresh: isRunning });
}

function retrySection({ failed, cancelled }: BatchStatus, outdated: BatchView["outdated"]): Content {
  if (failed + cancelled === 0) return null;
  const pins = outdated.map(
    ({ name, version, newest }) =>
      html`<p>Jobs are pinned to version ${version} of dataset ${quote(name)}, and version ${newest} is the newest.</p>`,
  );
  return section("Failed and cancelled jobs", [
    pins,
    mutedNote("Retry runs them again on the data that they were submitted with."),
    html`<div class="row">${actionButton("Retry", "retry", { dataset: "pinned" })}
${(outdated.length > 0 || cancelled > 0) && actionButton("Retry on the newest dataset", "retry", { dataset: "newest" })}</div>`,
  ]);
}

function predictorLink({ predictorId }: JobRow): Content {
  return predictorId === null ? null : pageLink("predictors", predictorId);
}

function leaderboard({ outcome, top }: OutcomeView): Html {
  const has = (field: keyof RankedRow): boolean => top.some((row) => row[field] !== undefined);
  const columns: (Column<RankedRow> | false)[] = [
    { heading: "Rank", cell: (_, at) => at + 1 },
    { heading: "Model", cell: (row) => row.model },
    { heading: "Final score", kind: "number", cell: (row) => score(row.finalScore) },
    has("mape") && { heading: "MAPE", kind: "number", cell: (row) => percent(row.mape) },
    { heading: "predictor_id", kind: "number", cell: predictorLink },
    has("predictors") && {
      heading: "Predictors",
      kind: "text",
      cell: (row) => row.predictors && names(row.predictors),
    },
    has("warnings") && { heading: "Warnings", kind: "text", cell: (row) => [...new Set(row.warnings)].join(", ") },
    { heading: "Job", cell: (row) => pageLink("jobs", row.jobId) },
  ];
  const heading = `Best scores for ${outcome ?? "an unnamed outcome"}`;
  return section(heading, table(heading, top, columns));
}

function failures(outcomes: readonly OutcomeView[], batch: BatchStatus): Content {
  const rows = outcomes.flatMap(({ outcome, failures }) => failures.map((row) => ({ ...row, outcome })));
  if (rows.length === 0) return null;
  const list = table("Failures", rows, [
    { heading: "Job", cell: (row) => pageLink("jobs", row.jobId) },
    { heading: "Outcome", kind: "text", cell: (row) => row.outcome },
    { heading: "Model", kind: "text", cell: (row) => row.model },
    { heading: "predictor_id", kind: "number", cell: predictorLink },
    { heading: "Error", kind: "prose", cell: (row) => html`${row.error} <code class="muted">${row.errorCode}</code>` },
  ]);
  const more =
    rows.length < batch.failed &&
    mutedNote(`${fixed(rows.length)} of ${fixed(batch.failed)} are shown. The downloads have them all.`);
  return section("Failures", [list, more], { tone: "failure" });
}
