import { monthName } from "../../input/months.ts";
import { counterOf } from "../../projection/history.ts";
import type { ProjectedSeries, Projection } from "../../projection/output.ts";
import { fixed, signed } from "../format.ts";
import { type Content, html } from "../html.ts";
import { page } from "../layout.ts";
import { type Column, facts, headlineFigures, mutedNote, section, table } from "../parts.ts";
import { tableYears } from "./periods.ts";
import { fullTitle, methodSections, reviewSections } from "./report-sections.ts";
import { seriesChart } from "./series-chart.ts";
import { publishedTable, type TableArea, type TableRow } from "./table.ts";
import { flagName, TABLE_NOTE, TITLE } from "./wording.ts";

/** A longer table starts with only its first area unfolded. */
const MOST_OPEN_ROWS = 300;

/** One HTML file that needs nothing else. */
export function projectionReport(projection: Projection): string {
  const { series, families, left_out, adjustments, base_month, model } = projection;
  const areas = publishedTable(projection);
  const body = [
    facts([
      ["Base month", monthName(counterOf(base_month))],
      ["Model", model],
      ["Series", fixed(series.length)],
      ["Families", fixed(families.length)],
      ["Adjustments", fixed(adjustments.length)],
      ["Flagged", fixed(series.filter(({ flags }) => flags.length > 0).length)],
      ["Left out", fixed(left_out.length)],
    ]),
    headline(projection, areas),
    reviewSections(projection),
    tableSection(projection, areas),
    methodSections(projection),
  ];
  return page({ title: TITLE, body, standalone: true });
}

const percentOf = (share: number | null, digits: number): string =>
  signed(share, (value) => `${fixed(100 * value, digits)}%`);

/** The largest series, which is the total where the data has one. */
function headline(projection: Projection, areas: TableArea[]): Content {
  const [row] = areas.flatMap(({ rows }) => rows).sort((a, b) => b.series.base_year_jobs - a.series.base_year_jobs);
  if (!row) return null;
  const { series, tenYears, yearlyRate } = row;
  const years = tableYears(projection);
  const jobs = (value: number): string => fixed(value, projection.decimals);
  return section(fullTitle(series), [
    seriesChart(series, counterOf(projection.base_month)),
    headlineFigures([
      [years.base, jobs(series.base_year_jobs)],
      [years.two, jobs(series.two_year_jobs)],
      [years.ten, jobs(series.ten_year_jobs)],
      ["10-year change", percentOf(tenYears.share, 1)],
      ["Yearly rate", percentOf(yearlyRate, 2)],
    ]),
  ]);
}

function tableSection(projection: Projection, areas: TableArea[]): Content {
  const years = tableYears(projection);
  const jobs = (value: number): string => fixed(value, projection.decimals);
  const number = (heading: string, cell: (row: TableRow) => string): Column<TableRow> => ({
    heading,
    kind: "number",
    cell,
  });
  const short = (year: string): string => year.replace("Year to ", "");
  const columns: Column<TableRow>[] = [
    { heading: "Code", cell: ({ code }) => code },
    { heading: "Title", kind: "prose", cell: indentedTitle },
    number(short(years.base), ({ series }) => jobs(series.base_year_jobs)),
    number(short(years.two), ({ series }) => jobs(series.two_year_jobs)),
    number(short(years.ten), ({ series }) => jobs(series.ten_year_jobs)),
    number("Change", ({ tenYears }) => signed(tenYears.change, jobs)),
    number("Percent", ({ tenYears }) => percentOf(tenYears.share, 1)),
    number("Yearly rate", ({ yearlyRate }) => percentOf(yearlyRate, 2)),
  ];
  const tables = areas.map(({ area, rows }, at) => {
    const list = table(`Projections${area && ` for ${area}`}`, rows, columns);
    if (areas.length === 1 && area === "") return list;
    const isOpen = at === 0 || projection.series.length <= MOST_OPEN_ROWS;
    return html`<details${isOpen && html` open`}><summary>${area || "No area"} (${fixed(rows.length)} series)</summary>${list}</details>`;
  });
  return section("Projections", [
    mutedNote(`${TABLE_NOTE} Changes are over the ten years. ⚑ marks a flagged series.`),
    tables,
  ]);
}

function indentedTitle({ series, isParent }: TableRow): Content {
  const { name, title, level } = series;
  return html`<div style="min-width:20rem;padding-left:${level}rem" title="${name}">${isParent ? html`<strong>${title}</strong>` : title}${flagMark(series)}</div>`;
}

function flagMark({ flags }: ProjectedSeries): Content {
  const names = flags.map(flagName).join(", ");
  return (
    flags.length > 0 && html`&nbsp;<span class="weighted" role="img" title="${names}" aria-label="${names}">⚑</span>`
  );
}
