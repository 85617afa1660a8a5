export type Cell = string | number | null | undefined;

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => Cell;
  /** A column with a number format is set right. */
  format?: string;
  /** Text wraps beyond this many characters. */
  widest?: number;
  /** Indented by the row's level. */
  indented?: boolean;
  muted?: boolean;
}

export interface RowLook {
  /** Rows can be folded under the nearest row above with a lower level. */
  level?: number;
  bold?: boolean;
  shaded?: boolean;
}

export interface Table<Row> {
  name: string;
  /** Lines above the headings: a title, and then remarks. */
  captions?: string[];
  columns: Column<Row>[];
  rows: readonly Row[];
  look?: (row: Row) => RowLook;
  /** Stands in place of the rows if there are none. */
  whenEmpty?: string;
  /** Columns that stay in view, and are printed on every page. */
  frozenColumns?: number;
  /** The last column is for the screen only. */
  omitsLastInPrint?: boolean;
  /** Too wide to shrink to one page's width. */
  printsAcrossPages?: boolean;
}
