/** What a column's heading says about the month of the values below it. */
export interface TimeHeading {
  /** A date as it is written. A table's dates are read together. */
  date?: string;
  /** Otherwise its share of the month counter: 2 for March, 24180 for 2015. */
  months: number;
  /** The rest of a heading such as `January Employment`. */
  measure?: string;
}

/**
 * Where a table says which month a value belongs to. In every layout the month counter is a sum of up to three
 * shares: one from the value's row, one from its column's heading, and one from the titles above the table.
 */
export interface TimeAxis {
  /** The columns whose cells date a row. */
  date?: number;
  year?: number;
  month?: number;
  quarter?: number;
  /** The heading of the date column says that it holds month counters. */
  counters?: boolean;
  /** The columns that a heading dates. Where there are any, they hold the values. */
  headings?: Map<number, TimeHeading>;
  /** The second row of headings, where years stand above or below the months. */
  yearRow?: number;
  /** What only the titles can tell. */
  lacksYear?: boolean;
  lacksQuarter?: boolean;
  /** Set for a table that is not by month. */
  frequency?: "quarterly" | "annual";
  layout?: "year-by-month" | "month-by-year" | "row-per-series" | "qcew";
}

export function timeColumns({ date, year, month, quarter }: TimeAxis): number[] {
  return [date, year, month, quarter].filter((column) => column !== undefined);
}

export function datesRows(axis: TimeAxis): boolean {
  return timeColumns(axis).length > 0;
}
