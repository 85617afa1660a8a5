import { resolveDates } from "./cells/dates.ts";
import { periodOf } from "./cells/periods.ts";
import { range } from "./collections.ts";
import { openSheets } from "./files/open.ts";
import { unpack } from "./files/unpack.ts";
import type { DatasetOptions } from "./options.ts";
import { Reading } from "./reading.ts";
import { quote } from "./words.ts";

export { parseNumber } from "./cells/numbers.ts";

export interface SheetRows {
  /** The name of a workbook's sheet. */
  name?: string;
  /** What a row's position counts, for messages. */
  unit: "line" | "row";
  /** Blank rows are left out, and cells have no padding. */
  rows: { position: number; cells: string[] }[];
}

/** The cells of a CSV file, or of each sheet of a workbook, decoded as a dataset's are. Date cells are `2015-01-31`. */
export function readRows(bytes: Uint8Array, options: DatasetOptions = {}): SheetRows[] {
  const reading = new Reading(options);
  return unpack([{ name: "", bytes }], reading)
    .flatMap((file) => openSheets(file, undefined, reading))
    .map((sheet) => ({
      name: sheet.origin.name,
      unit: sheet.origin.unit === "line" ? "line" : "row",
      rows: range(0, sheet.rowCount).map((row) => ({ position: sheet.position(row), cells: sheet.row(row) })),
    }));
}

/** The month counter of a date, or nothing if the text is none. Throws a `RequestError` if it is ambiguous. */
export function parseMonth(text: string, options: DatasetOptions = {}): number | undefined {
  return periodOf(text) === "month" ? resolveDates([text], quote, new Reading(options)).get(text)?.month : undefined;
}
