import { type Role, roleOf } from "../cells/headings.ts";
import { range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";
import type { TimeHeadings } from "./time-headings.ts";

const ROWS_TO_LOOK_AHEAD = 12;

/** A row that may be a header, with the rows below it. */
export class Candidate {
  readonly sheet: Sheet;
  readonly row: number;
  readonly cells: string[];
  readonly roles: (Role | undefined)[];
  readonly below: number[];

  constructor(sheet: Sheet, row: number) {
    this.sheet = sheet;
    this.row = row;
    this.cells = sheet.row(row);
    this.roles = this.cells.map((text, column) => (sheet.kind(row, column) === "text" ? roleOf(text) : undefined));
    this.below = range(row + 1, Math.min(sheet.rowCount, row + 1 + ROWS_TO_LOOK_AHEAD));
  }

  holds(column: number, test: (text: string) => unknown): boolean {
    return this.below.some((next) => this.sheet.width(next) > 1 && test(this.sheet.text(next, column)));
  }

  find(role: Role, test: (text: string) => unknown): number | undefined {
    return found(this.roles.findIndex((its, column) => its === role && this.holds(column, test)));
  }

  /** The rows below that have a value under one of the headings. */
  valueRows(headings: TimeHeadings): number[] {
    const columns = [...headings.keys()];
    const hasValue = (row: number, column: number): boolean =>
      this.sheet.isNumber(row, column) || this.sheet.kind(row, column) === "missing";
    return this.below.filter((row) => columns.some((column) => hasValue(row, column)));
  }
}

export function found(index: number): number | undefined {
  return index < 0 ? undefined : index;
}
