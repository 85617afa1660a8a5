/** Cells without padding, and the line of the file (or the place in a JSON array) where they stand. */
export interface Row {
  position: number;
  cells: string[];
}

export interface Table {
  /** Blank rows are left out. */
  rows: Row[];
  /** What a row's position counts. */
  unit: "line" | "row";
  separator?: string;
  /** The layout that it had before it was reshaped. */
  layout?: string;
  /** The last row has no line break after it. */
  unterminated: boolean;
}

export function cell(row: Row, column: number): string {
  return row.cells[column] ?? "";
}

export function rowText(row: Row): string {
  return row.cells.filter((text) => text !== "").join(" ");
}

export function withCell(row: Row, column: number, text: string): Row {
  return { ...row, cells: row.cells.map((old, at) => (at === column ? text : old)) };
}
