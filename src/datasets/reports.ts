import { findHeader } from "./header.ts";
import { extractTable, titledId } from "./layouts.ts";
import { checkLimit } from "./limits.ts";
import type { Extract, Reading } from "./reading.ts";
import type { Table } from "./table.ts";

const MOST_NOTES = 5;

/** Reads a table or, as BLS's series report has them, tables one below another that each follow a `Series Id:` row. */
export function extractReports(table: Table, reading: Reading): Extract {
  const { rows } = table;
  const starts = [...rows.keys()].filter((at) => titledId(rows[at]) !== undefined);
  if (starts.length < 2) return extractTable(table, reading);
  checkLimit(starts.length, "series");
  // Data above the first id is a table like any other, and must not be passed over.
  if (findHeader(rows.slice(0, starts[0]), reading.options)?.certain) return extractTable(table, reading);

  const notes: string[] = [];
  let values = 0;
  const extracts = starts.map((start, nth) => {
    const part = { ...table, rows: rows.slice(start, starts[nth + 1]) };
    part.unterminated &&= nth === starts.length - 1;
    const extract = extractTable(part, { ...reading, notes });
    values += extract.observations.length;
    checkLimit(values, "values");
    const id = titledId(rows[start]);
    for (const observation of extract.observations) {
      if (observation.series !== id) observation.series = `${id}:${observation.series}`;
    }
    return extract;
  });
  const distinct = [...new Set(notes)];
  reading.notes.push(...distinct.slice(0, MOST_NOTES));
  if (distinct.length > MOST_NOTES) reading.notes.push(`Later tables have ${distinct.length - MOST_NOTES} more notes.`);
  return { ...extracts[extracts.length - 1], observations: extracts.flatMap(({ observations }) => observations) };
}
