import { parseTable } from "./csv.ts";
import { resolveDates } from "./dates.ts";
import { looksLikeTime } from "./header.ts";
import type { DatasetOptions } from "./options.ts";
import { decodeText } from "./text.ts";

export { parseNumber } from "./numbers.ts";

export interface SheetRows {
  /** The name of a workbook's sheet. */
  name?: string;
  /** What a row's position counts, for messages. */
  unit: "line" | "row";
  /** Blank rows are left out, and cells have no padding. */
  rows: { position: number; cells: string[] }[];
}

/** The cells of a file, decoded as a dataset's are. */
export function readRows(bytes: Uint8Array, options: DatasetOptions = {}): SheetRows[] {
  const { rows, unit } = parseTable(decodeText(bytes, { options, notes: [] }), options);
  return [{ rows, unit }];
}

/** The month counter of a date, or nothing if the text is none. Throws a `RequestError` if it is ambiguous. */
export function parseMonth(text: string, options: DatasetOptions = {}): number | undefined {
  if (!looksLikeTime(text)) return undefined;
  const observations = [{ series: "", date: text, value: "", position: 1 }];
  return resolveDates({ layout: "", observations, locate: () => "a month" }, { options, notes: [] }).get(text)?.month;
}
