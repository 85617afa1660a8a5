import type { Family } from "../../projection/inputs.ts";
import { fixed } from "../format.ts";
import { type Content, html } from "../html.ts";
import { link, pageHref, seriesLink } from "../links.ts";
import { type Column, section, table } from "../parts.ts";
import { figureColumns, type Row } from "../projection/figures.ts";
import { flagMark } from "../projection/tree-table.ts";
import { fullTitle } from "../projection-files/report-sections.ts";
import type { SeriesView } from "./view.ts";

const MOST_CHILDREN = 300;

/** The totals that the series is part of, and its own parts in each family that it heads. */
export function relativesSections({ name, series, figures }: SeriesView): Content {
  const { families } = figures.projection;
  const titleOf = ({ series: other }: Row): string => (other.area === series.area ? other.title : fullTitle(other));
  const columns: Column<Row>[] = [
    { heading: "Series", kind: "title", cell: (row) => seriesLink(name, row.series.name, titleOf(row)) },
    ...figureColumns(figures).map(({ heading, text }): Column<Row> => ({ heading, kind: "number", cell: text })),
    { heading: "Flags", cell: flagMark },
  ];
  const list = (heading: string, names: string[]): Content => {
    const rows = names.slice(0, MOST_CHILDREN).flatMap((one) => figures.byName.get(one) ?? []);
    const inTable = link(pageHref("projection", { name, area: "*", view: "list" }), "The table has them all.");
    const cut =
      names.length > MOST_CHILDREN &&
      html`<p>These are the first ${MOST_CHILDREN} of ${fixed(names.length)}. ${inTable}</p>`;
    return rows.length > 0 && section(heading, [table(heading, rows, columns), cut]);
  };
  const own = families.filter(({ parent }) => parent === series.name);
  const headingOf = ({ grouping }: Family): string => (grouping ? `Parts, by ${grouping}` : "Parts");
  const parents = families.filter(({ children }) => children.includes(series.name)).map(({ parent }) => parent);
  return [list("Part of", [...new Set(parents)]), own.map((family) => list(headingOf(family), family.children))];
}
