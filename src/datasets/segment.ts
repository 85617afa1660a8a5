import type { Ledger } from "./ledger.ts";
import type { Sheet } from "./sheet.ts";
import type { ColumnLabels } from "./tables/column-labels.ts";

/** A table, as far as naming and joining its series need to know it. */
export interface Table {
  sheet: Sheet;
  ledger: Ledger;
  layout: string;
  /** The headings of the columns that label its rows. */
  fields: { heading: string; isMinor: boolean }[];
  /** The user chose those columns, so that all of them go into a name. */
  hasChosenFields: boolean;
  /** The heading of its only column of values. Missing where there are several, or where they are months. */
  valueHeading?: string;
  /** Its columns of values are series, as opposed to months. */
  hasSeriesColumns: boolean;
  /** The heading before its months, unless that is a usual one. It may name what the whole table is about. */
  corner: string;
  /** The day of the month that a cell's date gives, if it gives one. */
  dayOf(cell: number): { day?: number; date: string };
}

/** What the titles say about all series in one section of a table. */
export interface Context {
  table: Table;
  /** The rows of text above the table and above the section, each from top to bottom. */
  captions: string[];
  sectionTitles: string[];
  unit?: string;
  id?: string;
}

/** The values that one section of one table has for one series, in the file's order. */
export interface Segment {
  context: Context;
  /** The cells under the table's `fields`. Segments of rows with the same labels share the array. */
  rowLabels: string[];
  column: ColumnLabels;
  months: number[];
  /** Where each value stands in the sheet; -1 where the row has no cell for it, or it is withheld. */
  cells: number[];
  /** NaN where the value is missing. Filled once the sheet's decimal mark is known. */
  values: number[];
}
