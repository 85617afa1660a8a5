import { type Choice, hiddenFields, options } from "../form.ts";
import { fixed } from "../format.ts";
import { attributes, type Content, type Html, html } from "../html.ts";
import { link, pageHref, seriesLink } from "../links.ts";
import { mutedNote } from "../parts.ts";
import { fullTitle } from "../projection-files/report-sections.ts";
import { flagName, TABLE_NOTE } from "../projection-files/wording.ts";
import { type Figures, figureColumns, type Row } from "./figures.ts";
import { ALL_AREAS, type MoreLine, type SeriesLine, type Tree, type TreeQuery, treeOf } from "./tree.ts";

export interface TreeView {
  name: string;
  figures: Figures;
  query: TreeQuery;
}

const VIEWS: Choice[] = [
  ["tree", "Tree"],
  ["expanded", "Tree, unfolded"],
  ["list", "List"],
];

/** The address of the same table with some of its settings changed. */
function hrefWith({ name, figures, query }: TreeView, tree: Tree, changes: Partial<TreeQuery>): string {
  const { q, view, sort, under, from, area } = { ...query, area: tree.area ?? ALL_AREAS, ...changes };
  return pageHref("projection", {
    name,
    area: figures.areas.length > 1 ? area : undefined,
    q: q || undefined,
    view: view === "tree" ? undefined : view,
    sort: sort || undefined,
    under,
    from: from || undefined,
  });
}

const hasCodes = ({ rows }: Figures): boolean => rows.some(({ code }) => code !== "");

const keepMonthTogether = (text: string): string => text.replace(/ (?=\d{4}$)/, "\u00a0");

export function flagMark({ series: { flags } }: Row): Content {
  const names = flags.map(flagName).join(", ");
  return (
    flags.length > 0 &&
    html`<span class="flag" role="img" title="${names}" aria-label="${names}">⚑${flags.length > 1 && ` ${flags.length}`}</span>`
  );
}

/** The rows alone, which is what the page's script fetches to unfold a line. */
export function treeRows(view: TreeView, tree = treeOf(view.figures, view.query)): Html {
  const { name, figures, query } = view;
  const [columns, showsCodes] = [figureColumns(figures), hasCodes(figures)];
  const indents = (depth: number): Content => Array(depth).fill(html`<span class="indent"></span>`);

  function moreRow({ depth, under, from, count }: MoreLine): Html {
    return html`<tr data-depth="${depth}"><td class="title" colspan="${columns.length + (showsCodes ? 3 : 2)}"><div>${indents(depth)}<span class="leaf"></span>
<a class="more" href="${hrefWith(view, tree, { under, from })}">Show more (${fixed(count)} left)</a></div></td></tr>`;
  }

  function seriesRow({ row, depth, isOpen }: SeriesLine): Html {
    const { series } = row;
    const title = tree.area === undefined ? fullTitle(series) : series.title;
    const toggle =
      isOpen === undefined
        ? html`<span class="leaf"></span>`
        : html`<a class="toggle" role="button" aria-expanded="${String(isOpen)}" aria-label="Parts of ${title}" href="${hrefWith(view, tree, { under: series.name, from: 0 })}"></a>`;
    // The rest of a state beyond its published areas has no tree of its own, but is indented like the state's.
    const steps = depth === 0 && query.sort === "" && !tree.isFlat ? series.level : depth;
    const isShown = series.name === query.show;
    return html`<tr data-depth="${depth}" data-name="${series.name}"${attributes({ id: isShown && "shown" })} class="${isOpen !== undefined && "parent"} ${isShown && "marked"}">
<td class="title"><div>${indents(steps)}${toggle}<span>${seriesLink(name, series.name, html`<span class="name">${title}</span>`)}${row.isAdjusted && html` <span class="tag">adjusted</span>`}</span></div></td>
${showsCodes && html`<td class="code">${row.code}</td>`}${columns.map(({ text }) => html`<td class="number">${text(row)}</td>`)}<td>${flagMark(row)}</td></tr>\n`;
  }

  return html`${tree.lines.map((line) => ("row" in line ? seriesRow(line) : moreRow(line)))}`;
}

function headings(view: TreeView, tree: Tree): Content {
  /** Pressing a heading goes from its first order to the opposite, and then back to the published order. */
  function heading(key: string, text: string, className?: string): Html {
    const orders = key === "title" || key === "code" ? [key, `-${key}`] : [`-${key}`, key];
    const { sort } = view.query;
    const current = orders.includes(sort) && (sort.startsWith("-") ? "descending" : "ascending");
    const href = hrefWith(view, tree, { sort: orders[orders.indexOf(sort) + 1] ?? "", from: 0 });
    return html`<th scope="col"${attributes({ class: className, "aria-sort": current })}><a href="${href}" title="Sort">${text}</a></th>`;
  }
  return [
    heading("title", "Industry"),
    hasCodes(view.figures) && heading("code", "Code"),
    figureColumns(view.figures).map((column) => heading(column.key, keepMonthTogether(column.heading), "number")),
    heading("flags", "Flags"),
  ];
}

function treeTable(view: TreeView, tree: Tree): Content {
  const { figures, query } = view;
  const elsewhere =
    tree.area !== undefined &&
    figures.areas.length > 1 &&
    link(hrefWith(view, tree, { area: ALL_AREAS }), "Search all areas");
  const top = figures.byName.get(query.under ?? "");
  const wholeTable = link(hrefWith(view, tree, { under: undefined, from: 0 }), "Back to the top of the table");
  return [
    query.q !== "" && html`<p class="muted" role="status">Found ${fixed(tree.total)} series. ${elsewhere}</p>`,
    (query.under !== undefined || query.from > 0) &&
      mutedNote([top && `Parts of ${fullTitle(top.series)}. `, wholeTable]),
    tree.total > 0 &&
      html`<div class="scroll tree" role="region" aria-label="Industries" tabindex="0"><table>
<thead><tr>${headings(view, tree)}</tr></thead><tbody>${treeRows(view, tree)}</tbody></table></div>`,
  ];
}

export function treeSection(view: TreeView): Html {
  const { name, figures, query } = view;
  const tree = treeOf(figures, query);
  const areas: Choice[] = [...figures.areas.map((area): Choice => [area, area || "No area"]), [ALL_AREAS, "All areas"]];
  return html`<section id="table" aria-label="Table"><form method="get" role="search" class="row" data-updates="tree">
${hiddenFields({ name, sort: query.sort || undefined })}
${figures.areas.length > 1 && html`<label for="area">Area</label><select id="area" name="area">${options(areas, tree.area ?? ALL_AREAS)}</select>`}
<label for="view">Show</label><select id="view" name="view">${options(VIEWS, query.view)}</select>
<label for="q">Search</label><input id="q" name="q" type="search" value="${query.q}" placeholder="Title or code">
<button data-unscripted>Show</button></form>
<div id="tree">${treeTable(view, tree)}</div>${mutedNote(`${TABLE_NOTE} Choose a title to see its chart and adjust it.`)}</section>`;
}
