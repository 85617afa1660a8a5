// A finished run's table, arranged once for all the pages that show it.
import { groupBy } from "../../datasets/collections.ts";
import type { Projection } from "../../projection/output.ts";
import type { Overview } from "../../queue/projections/packing.ts";
import { fixed, signed } from "../format.ts";
import { tableYears } from "../projection-files/periods.ts";
import { publishedTable, type TableRow, toReview } from "../projection-files/table.ts";

/** A line of the published table. Its series comes without the monthly values, to keep the page quick. */
export interface Row extends TableRow {
  /** A change, a growth rate or a target moved its forecast. */
  isAdjusted: boolean;
}

export interface Figures {
  /** Without the monthly values. */
  projection: Projection;
  years: ReturnType<typeof tableYears>;
  areas: string[];
  /** The one with the largest series, which is the state where the data has one. */
  mainArea: string;
  /** In the published table's order. */
  rows: Row[];
  byName: Map<string, Row>;
  /** The top rows are under `null`. */
  byParent: Map<string | null, Row[]>;
  /** The flagged rows, in the order in which to review them. */
  flagged: Row[];
}

const arranged = new WeakMap<Overview, Figures>();

function arrange(overview: Overview): Figures {
  // The published table, its lists and its wording read no months, which are all that an overview lacks.
  const projection = overview as unknown as Projection;
  const adjusted = new Set(overview.series.filter((series) => series.adjusted).map(({ name }) => name));
  const table = publishedTable(projection);
  const rows = table.flatMap((area) => area.rows).map((row) => ({ ...row, isAdjusted: adjusted.has(row.series.name) }));
  const byName = new Map(rows.map((row) => [row.series.name, row]));
  return {
    projection,
    years: tableYears(projection),
    areas: table.map(({ area }) => area),
    mainArea: overview.series.reduce((a, b) => (b.base_year_jobs > a.base_year_jobs ? b : a)).area,
    rows,
    byName,
    byParent: groupBy(rows, ({ series }) => series.parent),
    flagged: toReview(projection).map(({ name }) => byName.get(name) as Row),
  };
}

export function figuresOf(overview: Overview): Figures {
  const figures = arranged.get(overview) ?? arrange(overview);
  arranged.set(overview, figures);
  return figures;
}

/** The rows above a series, from the top down. */
export function ancestorsOf({ byName }: Figures, name: string): Row[] {
  const ancestors: Row[] = [];
  const parentOf = (row: Row | undefined): Row | undefined => byName.get(row?.series.parent ?? "");
  for (let row = parentOf(byName.get(name)); row; row = parentOf(row)) ancestors.unshift(row);
  return ancestors;
}

/** `+1.2%` for 0.012 */
export function signedShare(share: number | null, digits = 1): string {
  return signed(share, (value) => `${fixed(100 * value, digits)}%`);
}

export interface FigureColumn {
  /** What a sorted table's address calls it. */
  key: string;
  heading: string;
  value(row: Row): number | null;
  text(row: Row): string;
}

/** The figures that every table of series shows. */
export function figureColumns({ projection: { decimals }, years }: Figures): FigureColumn[] {
  const jobs = (value: number | null): string => fixed(value, decimals);
  const column = (key: string, heading: string, value: FigureColumn["value"], format = jobs): FigureColumn => ({
    key,
    heading,
    value,
    text: (row) => format(value(row)),
  });
  return [
    column("base", years.base, ({ series }) => series.base_year_jobs),
    column("two", years.two, ({ series }) => series.two_year_jobs),
    column("ten", years.ten, ({ series }) => series.ten_year_jobs),
    column(
      "change",
      "10-year change",
      ({ tenYears }) => tenYears.change,
      (change) => signed(change, jobs),
    ),
    column("percent", "Percent", ({ tenYears }) => tenYears.share, signedShare),
  ];
}
