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
  const source = separator === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  if (!isSample) checkLimit(countOf(separator, source), "cells");
  const settings = { delimiter: separator, record_delimiter: "\n", relax_column_count: true, relax_quotes: true };
  let records: string[][];
  try {
    records = parse(source, { ...settings, ltrim: separator !== " " && /[,;|\t] +"/.test(source) });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (!isSample) {
      throw unreadable(
        `A quotation mark on line ${lineOfOpenQuote(source)} is never closed, so the file may be cut off. ` +
          "Download it again, or close the quotation.",
      );
    }
    records = parse(source.replaceAll('"', ""), settings);
  }

  const rows: Row[] = [];
  let position = 1;
  for (const record of records) {
    const cells = record.map(tidy);
    if (cells.some((content) => content !== "")) rows.push({ position, cells });
    position += record.reduce((lines, field) => lines + countOf("\n", field), 1);
  }
  return rows;
}

function lineOfOpenQuote(text: string): number {
  const lines = text.split("\n");
  return lines.findLastIndex((line) => countOf('"', line) % 2 === 1) + 1 || lines.length;
}
