import { groupBy } from "../../datasets/collections.ts";
import type { ProjectedSeries, Projection } from "../../projection/output.ts";

export interface Growth {
  change: number;
  /** A fraction of the base year's jobs, or null if it has none. */
  share: number | null;
}

/** A line of the table that states publish. */
export interface TableRow {
  series: ProjectedSeries;
  /** Empty where the series has no code apart from its name or title. */
  code: string;
  /** The next row stands under this one. */
  isParent: boolean;
  twoYears: Growth;
  tenYears: Growth;
  /** Compound growth a year over the ten years, as a fraction. */
  yearlyRate: number | null;
}

export interface TableArea {
  /** Empty if the data names no area. */
  area: string;
  /** Each parent before its children. Indent a row by `series.level`. */
  rows: TableRow[];
}

/** The published table, area by area, in the projection's order. */
export function publishedTable({ series }: Projection): TableArea[] {
  const areas = groupBy(series, ({ area }) => area);
  return [...areas].map(([area, members]) => ({ area, rows: members.map((one, at) => rowOf(one, members[at + 1])) }));
}

function rowOf(series: ProjectedSeries, next: ProjectedSeries | undefined): TableRow {
  const base = series.base_year_jobs;
  const growth = (jobs: number): Growth => ({ change: jobs - base, share: base > 0 ? jobs / base - 1 : null });
  return {
    series,
    code: shownCode(series),
    isParent: next !== undefined && next.level > series.level,
    twoYears: growth(series.two_year_jobs),
    tenYears: growth(series.ten_year_jobs),
    yearlyRate: base > 0 ? (series.ten_year_jobs / base) ** (1 / 10) - 1 : null,
  };
}

/** A series without a code has its name in its place, which would only repeat the area and title. */
export function shownCode({ code, name, title, source, parent }: ProjectedSeries): string {
  // The rest of an industry has no code, but the same industry in the remaining areas has.
  if (source === "other" && parent !== null) return "";
  return code === name && (code === title || !/^[\w-]{1,12}$/.test(code) || !/\d/.test(code)) ? "" : code;
}

/** The flagged series, in the order in which to review them. */
export function toReview({ series }: Projection): ProjectedSeries[] {
  const rank = ({ review_rank }: ProjectedSeries): number => review_rank ?? series.length + 1;
  return series.filter(({ flags }) => flags.length > 0).sort((a, b) => rank(a) - rank(b));
}
