// A projection's long lists, each on a page of its own.
import { listSome } from "../../input/wording.ts";
import type { Feedback } from "../feedback.ts";
import { Form, hiddenFields } from "../form.ts";
import { fixed, percent, signed } from "../format.ts";
import { type Content, html } from "../html.ts";
import { page } from "../layout.ts";
import { HOME_LINK, pageHref, projectionLink } from "../links.ts";
import { paged } from "../paging.ts";
import { type Column, mutedNote, section, table } from "../parts.ts";
import { flagName, revisionsNote } from "../projection-files/wording.ts";
import { acceptButton, type CurrentProjection, describeEffect, removeButton, titledLink } from "./adjustments.ts";

const NAMES_SHOWN = 50;

export interface ListView extends CurrentProjection {
  pageNumber: number;
}

interface List<Row> {
  /** The last part of the page's path. */
  path: string;
  title: string;
  intro: Content;
  rows: readonly Row[];
  columns: Column<Row>[];
}

function listPage<Row>({ name, pageNumber }: ListView, feedback: Feedback, list: List<Row>): string {
  const { path, title, intro, columns } = list;
  const { rows, paging } = paged(list.rows, pageNumber, (page) => pageHref(path, { projection: name, page }));
  const body = [
    intro,
    html`<section>${rows.length > 0 ? table(title, rows, columns) : mutedNote("None.")}${paging}</section>`,
  ];
  return page({ title, trail: [HOME_LINK, projectionLink(name)], body, feedback, scripted: true });
}

export function renderReviewPage(view: ListView, feedback: Feedback): string {
  return listPage(view, feedback, {
    path: "review",
    title: "Review first",
    intro: mutedNote("The flagged series, with the most jobs in question first."),
    rows: view.figures.flagged,
    columns: [
      { heading: "No.", cell: ({ series }) => series.review_rank },
      { heading: "Series", kind: "prose", cell: ({ series }) => titledLink(view, series.name) },
      {
        heading: "What to review",
        kind: "prose",
        cell: ({ series }) =>
          series.flags.map(
            (flag) => html`<div><strong>${flagName(flag)}.</strong> ${flag.message}${acceptButton(view, flag)}</div>`,
          ),
      },
    ],
  });
}

export function renderRevisionsPage(view: ListView, feedback: Feedback): string {
  const { revisions, decimals } = view.figures.projection;
  const jobs = (value: number): string => fixed(value, decimals);
  const names = (label: string, all: string[]): Content =>
    all.length > 0 && html`<p>${label}: ${listSome(all, NAMES_SHOWN)}.</p>`;
  return listPage(view, feedback, {
    path: "revisions",
    title: "Revisions",
    intro: revisions
      ? [mutedNote(revisionsNote(revisions)), names("Added", revisions.added), names("Removed", revisions.removed)]
      : mutedNote("There is no earlier run to compare with."),
    rows: revisions?.series ?? [],
    columns: [
      { heading: "Series", kind: "prose", cell: ({ name }) => titledLink(view, name) },
      { heading: "Previous", kind: "number", cell: ({ previous }) => jobs(previous) },
      { heading: "Current", kind: "number", cell: ({ current }) => jobs(current) },
      { heading: "Change", kind: "number", cell: ({ change }) => signed(change, jobs) },
      { heading: "Percent", kind: "number", cell: (revision) => signed(revision.percent, percent) },
    ],
  });
}

export function renderAdjustmentsPage(view: ListView, feedback: Feedback): string {
  const form = new Form("add-file", feedback);
  const fromFile = [
    hiddenFields({ adjustments_version: view.adjustments_version }),
    form.file("adjustments", "Adjustments file", {
      required: true,
      hint: "CSV or Excel, with the columns series, type, month, until, value and note.",
    }),
    html`<button>Add</button>`,
  ];
  return listPage(view, feedback, {
    path: "adjustments",
    title: "Adjustments",
    intro: [
      mutedNote("Newest first. They are kept from run to run. Add one on its series' page, or many from a file."),
      section("Add from a file", form.post(fromFile, { files: true, className: "row" })),
    ],
    rows: view.adjustments.toReversed(),
    columns: [
      { heading: "Series", kind: "prose", cell: ({ series }) => titledLink(view, series) },
      { heading: "Adjustment", kind: "prose", cell: describeEffect },
      { heading: "Note", kind: "prose", cell: ({ note }) => note ?? "" },
      { heading: "Actions", cell: (adjustment) => removeButton(view, adjustment) },
    ],
  });
}
