import { listSome } from "../../input/wording.ts";
import { counterOf } from "../../projection/history.ts";
import type { ProjectedSeries, Projection } from "../../projection/output.ts";
import { fixed, percent, signed } from "../format.ts";
import { type Content, html } from "../html.ts";
import { type Column, mutedNote, section, table } from "../parts.ts";
import { seriesChart } from "./series-chart.ts";
import { toReview } from "./table.ts";
import { ERRORS_NOTE, flagName, levelName, monthOrNothing, revisionsNote } from "./wording.ts";

const CHARTED_SERIES = 5;
const LARGEST_REVISIONS = 5;
/** A list longer than this is folded. */
const SHORT_LIST = 15;
/** A list is cut here, to keep the file small enough to mail. The workbook has all of it. */
const LONGEST_LIST = 2000;

export function fullTitle({ area, title }: ProjectedSeries): string {
  return area === "" || title.includes(area) ? title : `${area}: ${title}`;
}

function list<Row>(
  label: string,
  rows: readonly Row[],
  columns: Column<Row>[],
  folded = rows.length > SHORT_LIST,
): Content {
  const shown = table(label, rows.slice(0, LONGEST_LIST), columns);
  if (!folded) return shown;
  const cut =
    rows.length > LONGEST_LIST && mutedNote(`These are the first ${fixed(LONGEST_LIST)}. The workbook has them all.`);
  return html`<details><summary>${label} (${fixed(rows.length)})</summary>${cut}${shown}</details>`;
}

function titleFinder({ series }: Projection): (name: string) => string {
  const titles = new Map(series.map((one) => [one.name, fullTitle(one)]));
  return (name) => titles.get(name) ?? name;
}

/** What to look at before the table is published. */
export function reviewSections(projection: Projection): Content {
  return [revisionsSection(projection), flagsSection(projection)];
}

function flagsSection(projection: Projection): Content {
  const flagged = toReview(projection);
  if (flagged.length === 0) return null;
  const charted = flagged.slice(0, CHARTED_SERIES).map(
    (
      series,
      at,
    ) => html`<details${at === 0 && html` open`}><summary>${fullTitle(series)}: ${series.flags.map(flagName).join(", ").toLowerCase()}</summary>
<ul>${series.flags.map(({ message }) => html`<li>${message}</li>`)}</ul>${seriesChart(series, counterOf(projection.base_month), true)}</details>`,
  );
  const rows = flagged.flatMap((series) => series.flags.map((flag) => ({ series, flag })));
  const all =
    flagged.length > CHARTED_SERIES &&
    list("All flags", rows, [
      { heading: "Series", kind: "prose", cell: ({ series }) => fullTitle(series) },
      { heading: "Flag", cell: ({ flag }) => flagName(flag) },
      { heading: "What to review", kind: "prose", cell: ({ flag }) => flag.message },
    ]);
  return section("Review first", [charted, all], { tone: "warning" });
}

function revisionsSection(projection: Projection): Content {
  const { revisions, decimals } = projection;
  if (!revisions) return null;
  const titleOf = titleFinder(projection);
  const jobs = (value: number): string => fixed(value, decimals);
  const columns: Column<(typeof revisions.series)[number]>[] = [
    { heading: "Series", kind: "prose", cell: ({ name }) => titleOf(name) },
    { heading: "Previous", kind: "number", cell: ({ previous }) => jobs(previous) },
    { heading: "Current", kind: "number", cell: ({ current }) => jobs(current) },
    { heading: "Change", kind: "number", cell: ({ change }) => signed(change, jobs) },
    { heading: "Percent", kind: "number", cell: (revision) => signed(revision.percent, percent) },
  ];
  const { series, added, removed } = revisions;
  return section("Revisions", [
    mutedNote(revisionsNote(revisions)),
    series.length === 0
      ? html`<p>No forecast changed.</p>`
      : list("Revisions", series.slice(0, LARGEST_REVISIONS), columns),
    series.length > LARGEST_REVISIONS && list("Smaller revisions", series.slice(LARGEST_REVISIONS), columns, true),
    added.length > 0 && html`<p>Added: ${listSome(added, SHORT_LIST)}.</p>`,
    removed.length > 0 && html`<p>Removed: ${listSome(removed, SHORT_LIST)}.</p>`,
  ]);
}

/** How the projection was made, and how well it did. */
export function methodSections(projection: Projection): Content {
  const { errors, adjustments, left_out, notes } = projection;
  const titleOf = titleFinder(projection);
  return [
    errors.length > 0 &&
      section("Errors by level", [
        mutedNote(ERRORS_NOTE),
        table("Errors by level", errors, [
          {
            heading: "Level",
            cell: (row) => (row.level === null ? html`<strong>${levelName(row)}</strong>` : levelName(row)),
          },
          { heading: "First months", kind: "number", cell: ({ months }) => months },
          { heading: "Series", kind: "number", cell: ({ series }) => fixed(series) },
          { heading: "Projection", kind: "number", cell: ({ forecast }) => percent(forecast) },
          { heading: "Model's own forecast", kind: "number", cell: ({ unreconciled }) => percent(unreconciled) },
          { heading: "Repeating the last year", kind: "number", cell: ({ last_year }) => percent(last_year) },
        ]),
      ]),
    adjustments.length > 0 &&
      section(
        "Adjustments",
        list("Adjustments", adjustments, [
          { heading: "Series", kind: "prose", cell: ({ series }) => titleOf(series) },
          { heading: "Type", cell: ({ type }) => type },
          { heading: "Month", cell: ({ month }) => monthOrNothing(month) },
          { heading: "Until", cell: ({ until }) => monthOrNothing(until) },
          {
            heading: "Value",
            kind: "number",
            cell: ({ type, value }) =>
              type === "growth" ? `${percent(value)} a year` : fixed(value, projection.decimals),
          },
          { heading: "Note", kind: "prose", cell: ({ note }) => note ?? "" },
        ]),
      ),
    left_out.length > 0 &&
      section(
        "Left out",
        list("Series left out", left_out, [
          { heading: "Series", kind: "prose", cell: ({ name }) => name },
          { heading: "Title", kind: "prose", cell: ({ name, title }) => (title === name ? "" : (title ?? "")) },
          { heading: "Reason", kind: "prose", cell: ({ reason }) => reason },
        ]),
      ),
    notes.length > 0 && section("Notes", html`<ul>${notes.map((note) => html`<li>${note}</li>`)}</ul>`),
  ];
}
