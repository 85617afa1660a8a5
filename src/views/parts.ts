import { duration, fixed, NOT_DEFINED } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";

export type Labelled = [label: string, content: Content];

export interface Column<Row> {
  heading: string;
  cell: (row: Row, index: number) => Content;
  /** Numbers are set right. `text` and the wider `prose` may wrap, and `title` also takes all the spare width. */
  kind?: "number" | "text" | "prose" | "title";
}

export function section(
  heading: Content,
  body: Content,
  style: { tone?: "warning" | "failure"; level?: 2 | 3 } = {},
): Html {
  const { tone, level = 2 } = style;
  return html`<section class="${tone}"><h${level}>${heading}</h${level}>${body}</section>`;
}

function descriptions(className: string, items: Labelled[]): Html {
  const present = items.filter(([, content]) => content !== null && content !== undefined && content !== false);
  return html`<dl class="${className}">${present.map(([label, content]) => html`<div><dt>${label}</dt> <dd>${content}</dd></div>`)}</dl>`;
}

/** A line of small facts below a title. Those without content are left out. */
export function facts(items: Labelled[]): Html {
  return descriptions("facts", items);
}

export function headlineFigures(items: Labelled[]): Html {
  return descriptions("figures", items);
}

export function mutedNote(text: Content): Html {
  return html`<p class="muted">${text}</p>`;
}

export function fold(summary: Content, body: Content, isOpen = false): Html {
  return html`<details${isOpen && html` open`}><summary>${summary}</summary>${body}</details>`;
}

/** A table that scrolls sideways, also by keyboard, where the screen is too narrow for it. `false` is no column. */
export function table<Row>(label: string, rows: readonly Row[], given: (Column<Row> | false)[], marked?: Row): Html {
  const columns = given.filter((column) => column !== false);
  const body = rows.map((row, index) => {
    const cells = columns.map(({ cell, kind }) => html`<td class="${kind}">${cell(row, index) ?? NOT_DEFINED}</td>`);
    return html`<tr${row === marked && html` class="marked"`}>${cells}</tr>\n`;
  });
  const headings = columns.map(({ heading, kind }) => html`<th scope="col" class="${kind}">${heading}</th>`);
  return html`<div class="scroll" role="region" aria-label="${label}" tabindex="0"><table>
<thead><tr>${headings}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function status(state: string): Html {
  const tone = /^(completed|succeeded|success|done|finished)$/.test(state) ? "good" : /^fail/.test(state) ? "bad" : "";
  return html`<span class="${tone}">${state}</span>`;
}

export function progressBar(done: number, total: number): Html {
  return html`<progress aria-label="Progress" value="${done}" max="${Math.max(total, 1)}"></progress>`;
}

export function progress(done: number, total: number, unit: string, secondsLeft: number | null): Html {
  const share = total > 0 && ` (${Math.floor((100 * done) / total)}%)`;
  const left = secondsLeft !== null && done < total && `, about ${duration(secondsLeft)} left`;
  return html`${progressBar(done, total)}<p>${fixed(done)} of ${fixed(total)} ${unit}${share}${left}.</p>`;
}
