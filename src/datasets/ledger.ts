import type { Example, Reading } from "./reading.ts";
import type { Sheet } from "./sheet.ts";

/**
 * Keeps the reader's promise that no number is dropped silently. Every step enters the cells that it used or left out,
 * and `close` reports the numbers that no step entered. So a layout that is misunderstood still shows in the notes.
 */
export class Ledger {
  private readonly sheet: Sheet;
  private readonly reading: Reading;
  private readonly entered: Uint8Array;

  constructor(sheet: Sheet, reading: Reading) {
    this.sheet = sheet;
    this.reading = reading;
    this.entered = new Uint8Array(sheet.cellCount);
  }

  /** The cell is a value of a series, or dates or names one. */
  use(cell: number): void {
    if (cell >= 0) this.entered[cell] = 1;
  }

  useColumns(rows: readonly number[], columns: readonly number[]): void {
    for (const row of rows) for (const column of columns) this.use(this.sheet.cell(row, column));
  }

  useRow(row: number): void {
    for (const cell of this.sheet.cellsOf(row)) this.use(cell);
  }

  /** Counts the numbers among the cells into a note. */
  leaveOut(cells: Iterable<number>, reason: string, example: Example): void {
    this.reading.omit(reason, example, this.enter(cells));
  }

  /** Counts all numbers that are not entered yet into a note. */
  leaveOutRest(reason: string, example: string): void {
    this.leaveOut(this.entered.keys(), reason, example);
  }

  close(): void {
    const { sheet } = this;
    for (let row = 0; row < sheet.rowCount; row++) {
      let numbers = 0;
      for (let cell = sheet.cell(row, 0), end = cell + sheet.width(row); cell < end; cell++) {
        if (this.take(cell)) numbers++;
      }
      if (numbers > 0) this.reading.omit("outside the data", () => sheet.cite(row), numbers);
    }
  }

  private enter(cells: Iterable<number>): number {
    let numbers = 0;
    for (const cell of cells) if (cell >= 0 && this.take(cell)) numbers++;
    return numbers;
  }

  /** Enters a cell, and tells whether it is a number that had not been entered. */
  private take(cell: number): boolean {
    if (this.entered[cell]) return false;
    this.entered[cell] = 1;
    return this.sheet.isNumberIn(cell);
  }
}
