import { range } from "../collections.ts";
import type { DatasetOptions } from "../options.ts";
import type { Reading } from "../reading.ts";
import type { Sheet } from "../sheet.ts";
import { findHeader } from "../tables/header.ts";
import { countOf } from "../words.ts";
import { splitText } from "./csv.ts";

const SEPARATORS = { tab: "\t", semicolon: ";", pipe: "|", comma: ",", space: " " };
const SAMPLE_LINES = 150;

/** The separator under which the start of the file has a header with data below it, and the widest such header. */
function findSeparator(text: string, options: DatasetOptions): string {
  const sample = text
    .slice(0, 2 ** 20)
    .split("\n", SAMPLE_LINES)
    .join("\n");
  let best = { separator: ",", score: 0 };
  for (const separator of Object.values(SEPARATORS)) {
    if (!sample.includes(separator) || (separator === " " && best.score >= 0.5)) continue;
    const sheet = splitText(sample, { unit: "line", separator }, { isSample: true });
    const header = findHeader(sheet, 0, options);
    const split = range(0, sheet.rowCount).filter((row) => sheet.width(row) > 1).length / (sheet.rowCount + 1);
    const fallback = separator === " " ? 0 : split;
    const found = header && (header.certain ? 3 : header.row === undefined ? 1 : 2);
    const score = found ? found + (separator === "," ? 0 : split) : fallback;
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

/** R's `write.table` numbers the rows and gives that column no cell in the header. */
function lacksFirstHeading(sheet: Sheet): boolean {
  for (let row = 1; row < sheet.rowCount; row++) {
    if (sheet.text(row, 0) !== String(row) || sheet.width(row) !== sheet.width(0) + 1) return false;
  }
  return sheet.rowCount > 2;
}

/** The cells of CSV and its relatives, whatever separates them. */
export function delimitedSheet(whole: string, file: string | undefined, reading: Reading): Sheet {
  const { options } = reading;
  // Excel's hint. Its line stays, blank, so that line numbers hold.
  const hint = /^"?sep=([^\n])"?[,;\t ]*(?=\r?\n)/i.exec(whole);
  const text = whole.slice(hint?.[0].length ?? 0);
  const lines = countOf("\n", text);
  reading.count("lines", lines);
  const separator = (options.separator && SEPARATORS[options.separator]) ?? hint?.[1] ?? findSeparator(text, options);
  const origin = { unit: "line", separator, file } as const;
  const sheet = splitText(text, origin, { lines });
  return lacksFirstHeading(sheet)
    ? splitText(
        text.replace(/^[\r\n]*/, (blank) => `${blank}""${separator}`),
        origin,
      )
    : sheet;
}
