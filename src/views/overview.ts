import type { BatchStatus } from "../queue/batches/status.ts";
import type { DatasetInfo } from "../queue/datasets.ts";
import type { Schedule } from "../queue/schedules/manage.ts";
import type { SearchSummary } from "../queue/searches/records.ts";
import { dateTime, fixed } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { pageLink, pathSegment } from "./links.ts";
import { aside, type Column, progressBar, section, status, table } from "./parts.ts";

export interface IndexView {
  batches: readonly BatchStatus[];
  searches: readonly SearchSummary[];
  schedules: readonly Schedule[];
  datasets: readonly DatasetInfo[];
}

const FIND_FORM = html`<form method="get" action="/pages/find" role="search">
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

const SCHEDULE_COLUMNS: Column<Schedule>[] = [
  { heading: "Schedule", kind: "text", cell: (schedule) => schedule.name },
  { heading: "When", cell: (schedule) => html`<code>${schedule.cron}</code> ${schedule.timezone}` },
  { heading: "Requests", kind: "number", cell: (schedule) => fixed(schedule.requests) },
  { heading: "Next run", cell: (schedule) => (schedule.paused ? "paused" : dateTime(schedule.next_run_at)) },
  { heading: "Last run", kind: "text", cell: lastRun },
];

const DATASET_COLUMNS: Column<DatasetInfo>[] = [
  { heading: "Dataset", kind: "text", cell: ({ name }) => html`<a href="/datasets/${pathSegment(name)}">${name}</a>` },
  { heading: "Version", kind: "number", cell: (dataset) => dataset.version },
  { heading: "Series", kind: "number", cell: (dataset) => fixed(dataset.series_count) },
  { heading: "Uploaded", cell: (dataset) => dateTime(dataset.uploaded_at) },
];

export function renderIndexPage({ batches, searches, schedules, datasets }: IndexView): string {
  const body = [
    FIND_FORM,
    list("Recent batches", batches, BATCH_COLUMNS),
    list("Recent predictor searches", searches, SEARCH_COLUMNS),
    list("Schedules", schedules, SCHEDULE_COLUMNS),
    list("Datasets", datasets, DATASET_COLUMNS),
  ];
  return page({ title: "Overview", body });
}

function list<Row>(heading: string, rows: readonly Row[], columns: Column<Row>[]): Html {
  return section(heading, rows.length > 0 ? table(heading, rows, columns) : aside("None yet."));
}

function share(done: number, total: number): Html {
  return html`${progressBar(done, total)}${fixed(done)} of ${fixed(total)}`;
}

function lastRun({ last_run: run }: Schedule): Content {
  if (!run) return null;
  const time = run.batch_id
    ? html`<a href="/pages/batches/${pathSegment(run.batch_id)}">${dateTime(run.at)}</a>`
    : dateTime(run.at);
  return [time, run.error && html`<div class="bad">${run.error}</div>`];
}
