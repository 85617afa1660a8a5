import { type CellKind, cellKind } from "./cells/numbers.ts";
import { range } from "./collections.ts";
import { checkLimit } from "./limits.ts";
import { quote, tidy } from "./words.ts";

export interface SheetOrigin {
  /** What a row's position counts. */
  unit: "line" | "row" | "item";
  /** Only where the dataset has several files. */
  file?: string;
  /** The name of a workbook's sheet. */
  name?: string;
  /** Only for delimited text, whose rows must all have as many cells as the header. */
  separator?: string;
  /** Set where the format, and not the arrangement of the cells, names the layout. */
  layout?: string;
}

function grown(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(2 * length);
  larger.set(array);
  return larger;
}

/**
 * The cells of a text file, a worksheet or a JSON table, without padding and without blank rows. A file may have
 * millions of rows, so each different text is kept once and a cell holds only its id. Cells are numbered row by row.
 */
export class Sheet {
  readonly origin: SheetOrigin;
  rowCount = 0;
  cellCount = 0;
  /** The last row has no line break after it. */
  unterminated = false;
  private readonly texts: string[] = [""];
  private readonly kinds: (CellKind | undefined)[] = ["blank"];
  private readonly storedAsNumber: boolean[] = [false];
  private readonly idsByText = new Map([["", 0]]);
  private ids: Int32Array;
  private starts: Int32Array;
  private positions: Int32Array;
  private indents: Int32Array;
  /** For each column, the text that was added last and its id. Labels repeat from row to row. */
  private readonly lastTexts: string[] = [];
  private readonly lastIds: number[] = [];
  private isRowBlank = true;

  constructor(origin: SheetOrigin, expectedRows = 0) {
    this.origin = origin;
    this.ids = new Int32Array(4 * expectedRows + 256);
    [this.starts, this.positions, this.indents] = [0, 1, 2].map(() => new Int32Array(expectedRows + 64));
  }

  addText(raw: string): void {
    const column = this.cellCount - this.starts[this.rowCount];
    let id = this.lastTexts[column] === raw ? this.lastIds[column] : this.idsByText.get(raw);
    if (id === undefined) {
      const text = tidy(raw);
      id = this.idsByText.get(text) ?? this.newId(text, text, false);
      this.idsByText.set(raw, id);
    }
    this.lastTexts[column] = raw;
    this.lastIds[column] = id;
    if ((raw[0] === " " || raw[0] === "\u00a0") && this.indents[this.rowCount] === 0) this.noteIndent(raw, id);
    this.push(id);
  }

  /** A value that the file stores as a number, so that its point is surely a decimal point. */
  addNumber(text: string): void {
    const key = `\0${text}`;
    if (text.includes(".")) this.push(this.idsByText.get(key) ?? this.newId(key, text, true));
    else this.addText(text);
  }

  endRow(position: number): void {
    if (this.isRowBlank) {
      this.cellCount = this.starts[this.rowCount];
      return;
    }
    this.positions[this.rowCount++] = position;
    this.starts = grown(this.starts, this.rowCount + 1);
    this.positions = grown(this.positions, this.rowCount + 1);
    this.indents = grown(this.indents, this.rowCount + 1);
    this.starts[this.rowCount] = this.cellCount;
    this.isRowBlank = true;
  }

  /** Frees what only adding cells needs. */
  finish(): this {
    this.idsByText.clear();
    return this;
  }

  width(row: number): number {
    return row >= 0 && row < this.rowCount ? this.starts[row + 1] - this.starts[row] : 0;
  }

  /** The number of a cell, or -1 beyond the end of its row. */
  cell(row: number, column: number): number {
    return column >= 0 && column < this.width(row) ? this.starts[row] + column : -1;
  }

  cellsOf(row: number): number[] {
    return range(this.starts[row], this.starts[row + 1]);
  }

  rowOf(cell: number): number {
    let [low, high] = [0, this.rowCount - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= cell) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Cells with the same id have the same text. A blank cell has 0. */
  idIn(cell: number): number {
    return cell < 0 ? 0 : this.ids[cell];
  }

  get idCount(): number {
    return this.texts.length;
  }

  textOf(id: number): string {
    return this.texts[id];
  }

  isStoredAsNumber(id: number): boolean {
    return this.storedAsNumber[id];
  }

  id(row: number, column: number): number {
    return this.idIn(this.cell(row, column));
  }

  text(row: number, column: number): string {
    return this.texts[this.id(row, column)];
  }

  kind(row: number, column: number): CellKind {
    return this.kindOfId(this.id(row, column));
  }

  isNumber(row: number, column: number): boolean {
    return this.isNumberIn(this.cell(row, column));
  }

  isNumberIn(cell: number): boolean {
    const kind = this.kindOfId(this.idIn(cell));
    return kind === "number" || kind === "graded";
  }

  row(row: number): string[] {
    return Array.from({ length: this.width(row) }, (_, column) => this.text(row, column));
  }

  filled(row: number): string[] {
    return this.row(row).filter((text) => text !== "");
  }

  position(row: number): number {
    return this.positions[row];
  }

  /** The spaces before the row's first indented text. */
  indent(row: number): number {
    return this.indents[row];
  }

  followsBlankRow(row: number): boolean {
    return row > 0 && this.positions[row] - this.positions[row - 1] > 1;
  }

  /** `sheet "Addison" of "2015.xlsx"`, or nothing for a dataset's only text file. */
  get source(): string {
    const { name, file } = this.origin;
    return [name === undefined ? "" : `sheet ${quote(name)}`, file ? quote(file) : ""].filter(Boolean).join(" of ");
  }

  /** `line 12`, with the sheet and the file where there are several. */
  place(row: number): string {
    return [`${this.origin.unit} ${this.positions[row]}`, this.source].filter(Boolean).join(" of ");
  }

  /** A text, or else the whole row, with its place. */
  cite(row: number, text: string = this.filled(row).join(" ")): string {
    return `${quote(text)} (${this.place(row)})`;
  }

  private newId(key: string, text: string, isNumber: boolean): number {
    checkLimit(this.texts.length, "texts", "different cells in one sheet");
    this.idsByText.set(key, this.texts.length);
    this.kinds.push(undefined);
    this.storedAsNumber.push(isNumber);
    return this.texts.push(text) - 1;
  }

  private kindOfId(id: number): CellKind {
    this.kinds[id] ??= cellKind(this.texts[id]);
    return this.kinds[id];
  }

  private noteIndent(raw: string, id: number): void {
    if (this.kindOfId(id) === "text") this.indents[this.rowCount] = raw.length - raw.trimStart().length;
  }

  private push(id: number): void {
    if (this.cellCount === this.ids.length) {
      checkLimit(this.cellCount, "cells");
      this.ids = grown(this.ids, this.cellCount + 1);
    }
    this.ids[this.cellCount++] = id;
    if (id !== 0) this.isRowBlank = false;
  }
}
