import { CsvError, parse } from "csv-parse/sync";
import { findHeader } from "./header.ts";
import { checkLimit } from "./limits.ts";
import type { DatasetOptions } from "./options.ts";
import { tidy, unreadable } from "./reading.ts";
import type { Row, Table } from "./table.ts";
import { countOf } from "./text.ts";

const SEPARATORS = { tab: "\t", semicolon: ";", pipe: "|", comma: ",", space: " " };
const SAMPLE_LINES = 150;

export function parseTable(whole: string, options: DatasetOptions): Table {
  // Excel's hint. Its line stays, blank, so that line numbers hold.
  const hint = /^"?sep=([^\n])"?[,;\t ]*(?=\n)/i.exec(whole);
  const text = whole.slice(hint?.[0].length ?? 0);
  const lines = countOf("\n", text);
  checkLimit(lines, "lines");
  const separator = (options.separator && SEPARATORS[options.separator]) ?? hint?.[1] ?? findSeparator(text, options);
  const rows = parseRows(text, separator);
  return { rows, unit: "line", separator, unterminated: rows.at(-1)?.position === lines + 1 };
}

/** The separator under which the start of the file has a header with data below it, and the widest such header. */
function findSeparator(text: string, options: DatasetOptions): string {
  const sample = text
    .slice(0, 2 ** 20)
    .split("\n", SAMPLE_LINES)
    .join("\n");
  let best = { separator: ",", score: 0 };
  for (const separator of Object.values(SEPARATORS)) {
    if (!sample.includes(separator) || (separator === " " && best.score >= 1)) continue;
    const rows = parseRows(sample, separator, true);
    const header = findHeader(rows, options);
    const split = rows.filter((row) => row.cells.length > 1).length / (rows.length + 1);
    const fallback = separator === " " ? 0 : split;
    const score = header ? (header.certain ? 3 : header.row ? 2 : 1) + (separator === "," ? 0 : split) : fallback;
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

function parseRows(text: string, separator: string, isSample = false): Row[] {
  if (!isSample && separator !== " ") checkLimit(countOf(separator, text), "cells");
  const source =
    separator === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text.replace(/^[ \t]+$/gm, "");
  if (!isSample && separator === " ") checkLimit(countOf(separator, source), "cells");
  const lines = source.split("\n");
  let records: string[][];
  try {
    records = parseRecords(source, separator, usualWidth(lines, separator));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (!isSample) {
      const line = lines.findLastIndex((content) => countOf('"', content) % 2 === 1) + 1 || lines.length;
      throw unreadable(
        `A quotation mark on line ${line} is never closed, so the file may be cut off. ` +
          "Download it again, or close the quotation.",
      );
    }
    records = lines.filter((line) => line !== "").map((line) => line.replaceAll('"', "").split(separator));
  }

  const rows: Row[] = [];
  let position = 1;
  for (const record of records) {
    while (lines[position - 1] === "") position++;
    const cells = record.map(tidy);
    if (cells.some((content) => content !== "")) rows.push({ position, cells });
    position += record.reduce((count, field) => count + countOf("\n", field), 1);
  }
  return rows;
}

/** csv-parse builds an error for each record that is not as wide as the first, so one of the usual width goes first. */
function parseRecords(source: string, separator: string, width: number): string[][] {
  let oddRows = 0;
  return parse(`-${separator.repeat(width - 1)}\n${source}`, {
    delimiter: separator,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    ltrim: separator !== " " && /[,;|\t] +"/.test(source),
    on_record: (record) => {
      if (record.length !== width) checkLimit(++oddRows, "oddRows", "rows with an unusual number of cells");
      return record;
    },
  }).slice(1);
}

function usualWidth(lines: string[], separator: string): number {
  const filled = lines.filter((line) => line !== "");
  const stride = Math.ceil(filled.length / SAMPLE_LINES);
  const widths = filled
    .filter((_, at) => at % stride === 0)
    .map((line) => countOf(separator, line.replace(/"[^"]*"/g, "")) + 1);
  return widths.sort((a, b) => a - b)[widths.length >> 1] ?? 1;
}
