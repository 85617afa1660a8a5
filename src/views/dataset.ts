import type { Dataset, DatasetSeries } from "../datasets/dataset.ts";
import { lastMonthOf } from "../projection/history.ts";
import type { SeriesDescription } from "../projection/inference/index.ts";
import type { DatasetVersion } from "../queue/datasets.ts";
import type { ProjectionStatus } from "../queue/projections/status.ts";
import { extent } from "./chart.ts";
import type { Feedback } from "./feedback.ts";
import { actionButton, hiddenFields } from "./form.ts";
import { dateTime, decimalsOf, fixed, month } from "./format.ts";
import { type Content, type Html, html, joined } from "./html.ts";
import { page } from "./layout.ts";
import { HOME_LINK, link, pageHref, projectionLink } from "./links.ts";
import { matcher, paged } from "./paging.ts";
import { type Column, facts, fold, mutedNote, section, table } from "./parts.ts";
import { projectForm } from "./projection/project-form.ts";
import { sparkline } from "./sparkline.ts";
import { uploadForm } from "./upload-form.ts";

export interface DatasetView {
  version: DatasetVersion;
  series: Dataset;
  descriptions: ReadonlyMap<string, SeriesDescription>;
  /** Those that are made from this dataset. */
  projections: readonly ProjectionStatus[];
  search: string;
  pageNumber: number;
}

type Row = DatasetSeries & SeriesDescription & { name: string };

const NOTES_SHOWN = 5;

export function renderDatasetPage(view: DatasetView, feedback: Feedback = {}): string {
  const { version, series, projections } = view;
  const { name } = version;
  const [first, last] = extent([...series.values()].flatMap((one) => [one.firstMonth, lastMonthOf(one)]));
  const own = projections.find((projection) => projection.name === name);
  const about = facts([
    ["Series", fixed(series.size)],
    ["Months", `${month(first)} to ${month(last)}`],
    ["Layout", version.layout || null],
    ["Version", version.version],
    ["Uploaded", dateTime(version.uploaded_at)],
  ]);
  const body = [
    about,
    newDataSection(name, feedback),
    html`<section>${projectForm(name, own, feedback)}${
      projections.length > 0 &&
      html`<p>Already projected: ${joined(
        projections.map((projection) => projectionLink(projection.name)),
        ", ",
      )}</p>`
    }</section>`,
    notesSection(version.notes),
    section("Series", [
      html`<form method="get" role="search" class="row" data-updates="series">${hiddenFields({ name })}
<label for="q">Search</label><input id="q" name="q" type="search" value="${view.search}" placeholder="Title, code or area"><button data-unscripted>Search</button></form>`,
      html`<div id="series">${seriesTable(view)}</div>`,
    ]),
    html`<div class="footer">${actionButton("Delete this dataset", "delete")}</div>`,
  ];
  const tools = [
    html`<a class="button" href="#new-data">Add new data</a>`,
    html`<a class="button" href="${pageHref("search", { dataset: name })}">Predictor search</a>`,
  ];
  const trail = [HOME_LINK, "Dataset"];
  return page({ title: name, trail, tools, body, feedback, scripted: true });
}

function newDataSection(name: string, feedback: Feedback): Html {
  return html`<section id="new-data"${feedback.sent?.action !== "upload" && html` class="on-request"`}><h2>New data</h2>
${mutedNote("You will be asked whether to merge it into this dataset or to replace it.")}${uploadForm(feedback, name)}</section>`;
}

function notesSection(notes: readonly string[]): Content {
  const list = (some: readonly string[]): Html => html`<ul>${some.map((note) => html`<li>${note}</li>`)}</ul>`;
  const rest = notes.slice(NOTES_SHOWN);
  return (
    notes.length > 0 &&
    section("Notes on reading it", [
      list(notes.slice(0, NOTES_SHOWN)),
      rest.length > 0 && fold(`More notes (${fixed(rest.length)})`, list(rest)),
    ])
  );
}

function seriesTable({ version: { name }, series, descriptions, search, pageNumber }: DatasetView): Content {
  const matches = matcher(search);
  const found = Array.from(
    series,
    ([name, one]): Row => ({ ...one, ...(descriptions.get(name) as SeriesDescription), name }),
  ).filter((row) => matches(row.name, row.title, row.area, ...Object.values(row.labels ?? {})));
  const count = html`<p class="${search ? "muted" : "unseen"}" role="status">${fixed(found.length)} of ${fixed(series.size)} series match.</p>`;
  if (found.length === 0) return count;
  const { rows, paging } = paged(found, pageNumber, (page) =>
    pageHref("dataset", { name, q: search || undefined, page }),
  );
  const missing = ({ values }: Row): number => values.filter((value) => value === null).length;
  const columns: (Column<Row> | false)[] = [
    { heading: "Name", kind: "prose", cell: (row) => row.name },
    rows.some((row) => row.title !== row.name) && {
      heading: "Title",
      kind: "prose",
      cell: (row) => (row.title === row.name ? "" : row.title),
    },
    rows.some((row) => !row.name.includes(row.area)) && { heading: "Area", kind: "text", cell: (row) => row.area },
    { heading: "Months", cell: (row) => `${month(row.firstMonth)} to ${month(lastMonthOf(row))}` },
    { heading: "Missing", kind: "number", cell: (row) => missing(row) || "" },
    { heading: "Latest", kind: "number", cell: ({ values }) => fixed(values.at(-1), decimalsOf(values.slice(-12))) },
    { heading: "History", cell: (row) => sparkline(row.values) },
    { heading: "Predictors", cell: (row) => link(pageHref("search", { dataset: name, outcome: row.name }), "Find") },
  ];
  return [count, table("Series", rows, columns), paging];
}
