import { fixed } from "./format.ts";
import { type Content, html } from "./html.ts";

const ROWS_PER_PAGE = 100;

/** One page of a long list, counted from 1, with the links to the pages beside it. */
export function paged<Row>(
  all: readonly Row[],
  wanted: number,
  hrefOf: (page: number) => string,
): { rows: Row[]; paging: Content } {
  const last = Math.max(1, Math.ceil(all.length / ROWS_PER_PAGE));
  const number = Math.min(wanted, last);
  const from = (number - 1) * ROWS_PER_PAGE;
  const rows = all.slice(from, from + ROWS_PER_PAGE);
  const paging =
    last > 1 &&
    html`<nav class="paging" aria-label="Pages"><span class="muted">${fixed(from + 1)} to ${fixed(from + rows.length)} of ${fixed(all.length)}</span>
${number > 1 && html`<a href="${hrefOf(number - 1)}" rel="prev">Previous</a>`}
${number < last && html`<a href="${hrefOf(number + 1)}" rel="next">Next</a>`}</nav>`;
  return { rows, paging };
}

/** A test of whether texts hold every word of a search between them, in any letter case. */
export function matcher(search: string): (...texts: (string | undefined)[]) => boolean {
  const words = search.toLowerCase().split(/\s+/);
  return (...texts) => {
    const text = texts.join("\n").toLowerCase();
    return words.every((word) => text.includes(word));
  };
}
