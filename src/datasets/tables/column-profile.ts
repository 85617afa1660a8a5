import { type CellKind, isWithheld } from "../cells/numbers.ts";
import type { Sheet } from "../sheet.ts";

/** What a column's cells are like. */
export interface Profile {
  counts: Record<CellKind, number>;
  /** The cells that are neither blank nor a sign for a missing value. */
  present: number;
  /** The first few different texts among them. */
  examples: string[];
  /** At least half are numbers, or there are none. */
  isNumeric: boolean;
  isConstant: boolean;
}

const MOST_EXAMPLES = 50;

export function profileOf(sheet: Sheet, rows: readonly number[], column: number): Profile {
  const counts = { blank: 0, missing: 0, number: 0, graded: 0, text: 0 };
  const ids = new Set<number>();
  let withheld = 0;
  for (const row of rows) {
    const kind = sheet.kind(row, column);
    if (kind === "number") counts.number++;
    else counts[kind]++;
    if (kind === "blank" || kind === "missing") continue;
    if (ids.size < MOST_EXAMPLES) ids.add(sheet.id(row, column));
    if (kind === "text" && isWithheld(sheet.text(row, column))) withheld++;
  }
  const present = counts.number + counts.graded + counts.text;
  const examples = Array.from(ids, (id) => sheet.textOf(id));
  const isNumeric = 2 * counts.number >= present - (counts.number > 0 ? withheld : 0);
  return { counts, present, examples, isNumeric, isConstant: ids.size === 1 };
}
