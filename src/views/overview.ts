import type { BatchStatus } from "../queue/batches/status.ts";
import type { DatasetInfo } from "../queue/datasets.ts";
import type { ProjectionStatus } from "../queue/projections/status.ts";
import type { Schedule } from "../queue/schedules/status.ts";
import type { SearchSummary } from "../queue/searches/records.ts";
import type { Feedback } from "./feedback.ts";
import { dateTime, fixed } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { datasetLink, link, pageLink, projectionLink } from "./links.ts";
import { type Column, mutedNote, progressBar, section, status, table } from "./parts.ts";
import { monthOrNothing } from "./projection-files/wording.ts";
import { SCHEDULE_COLUMNS } from "./schedules.ts";
import { attentionSection, type ServiceState, stateSection } from "./service-state.ts";
import { uploadForm } from "./upload-form.ts";

export interface SharedView {
  state: ServiceState;
  schedules: readonly Schedule[];
  datasets: readonly DatasetInfo[];
}

export interface HomeView extends SharedView {
  projections: readonly ProjectionStatus[];
}

export interface IndexView extends SharedView {
  batches: readonly BatchStatus[];
  searches: readonly SearchSummary[];
}

const FIND_FORM = html`<form method="get" action="/pages/find" role="search" class="row">
<label for="q">Find a predictor_id or job id</label><input id="q" name="q" required><button>Find</button></form>`;

const BATCH_COLUMNS: Column<BatchStatus>[] = [
  { heading: "Batch", cell: (batch) => pageLink("batches", batch.batch_id) },
  { heading: "State", cell: (batch) => status(batch.state) },
  { heading: "Progress", cell: (batch) => share(batch.total - batch.pending, batch.total) },
  {
    heading: "Failed",
    kind: "number",
    cell: ({ failed }) => html`<span class="${failed > 0 && "bad"}">${fixed(failed)}</span>`,
  },
  { heading: "Schedule", kind: "text", cell: (batch) => batch.schedule },
  { heading: "Submitted", cell: (batch) => dateTime(batch.created_at) },
];

const SEARCH_COLUMNS: Column<SearchSummary>[] = [
  { heading: "Search", cell: (search) => pageLink("searches", search.search_id) },
  { heading: "State", cell: (search) => status(search.state) },
  { heading: "Progress", cell: (search) => share(search.done, search.total) },
  { heading: "Outcome", kind: "text", cell: (search) => search.outcome },
  { heading: "Model", cell: (search) => search.model_name },
  { heading: "Submitted", cell: (search) => dateTime(search.created_at) },
];

const DATASET_COLUMNS: Column<DatasetInfo>[] = [
  { heading: "Dataset", kind: "text", cell: ({ name }) => datasetLink(name) },
  { heading: "Version", kind: "number", cell: (dataset) => dataset.version },
  { heading: "Series", kind: "number", cell: (dataset) => fixed(dataset.series_count) },
  { heading: "Uploaded", cell: (dataset) => dateTime(dataset.uploaded_at) },
];

const PROJECTION_COLUMNS: Column<ProjectionStatus>[] = [
  { heading: "Projection", kind: "text", cell: ({ name }) => projectionLink(name) },
  {
    heading: "Latest run",
    cell: ({ latest_run: run }) =>
      run &&
      (run.state === "running" ? share(run.done, run.total) : [status(run.state), " ", dateTime(run.finished_at)]),
  },
  { heading: "Base month", cell: ({ current_run: run }) => monthOrNothing(run?.summary?.base_month) },
  { heading: "Series", kind: "number", cell: ({ current_run: run }) => fixed(run?.total) },
  { heading: "Flagged", kind: "number", cell: ({ current_run: run }) => fixed(run?.summary?.flagged) },
  { heading: "Adjustments", kind: "number", cell: ({ adjustments }) => fixed(adjustments) },
];

/** Where an analyst starts. */
export function renderHomePage({ state, projections, datasets, schedules }: HomeView, feedback: Feedback = {}): string {
  const body = [
    mutedNote(
      "Upload monthly jobs by industry and area, project them ten years ahead, review them, and download the table.",
    ),
    attentionSection(state, schedules),
    section("Add data", uploadForm(feedback)),
    projections.length > 0 && list("Projections", projections, PROJECTION_COLUMNS),
    datasets.length > 0 && list("Datasets", datasets, DATASET_COLUMNS),
    schedules.length > 0 && list("Schedules", schedules, SCHEDULE_COLUMNS),
  ];
  return page({ title: "Employment projections", body, feedback, scripted: true });
}

/** What the service has been doing, and how it is. */
export function renderIndexPage(view: IndexView, feedback: Feedback = {}): string {
  const { state, batches, searches, schedules, datasets } = view;
  const startSearch = html`<p>${link("/pages/search", "Start a predictor search")}</p>`;
  const body = [
    attentionSection(state, schedules),
    stateSection(state),
    list("Recent batches", batches, BATCH_COLUMNS),
    list("Recent predictor searches", searches, SEARCH_COLUMNS, datasets.length > 0 && startSearch),
    list("Schedules", schedules, SCHEDULE_COLUMNS),
    list("Datasets", datasets, DATASET_COLUMNS),
  ];
  return page({ title: "Overview", tools: FIND_FORM, body, feedback });
}

function list<Row>(heading: string, rows: readonly Row[], columns: Column<Row>[], below?: Content): Html {
  return section(heading, [rows.length > 0 ? table(heading, rows, columns) : mutedNote("None yet."), below]);
}

function share(done: number, total: number): Html {
  return html`${progressBar(done, total)}${fixed(done)} of ${fixed(total)}`;
}
