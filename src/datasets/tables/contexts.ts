import { plausibleYear } from "../cells/periods.ts";
import { isFootnote } from "../cells/remarks.ts";
import type { Reading } from "../reading.ts";
import type { Context, Table } from "../segment.ts";
import { type Body, NOT_DATA } from "./body.ts";
import { headsColumns } from "./column-labels.ts";
import type { Columns } from "./columns.ts";
import type { WithoutMarks } from "./footnote-marks.ts";
import type { Header } from "./header.ts";
import { inherit, monthsFromTitles, splitUnits, titledId, titleLines } from "./titles.ts";

export interface SheetState {
  withoutMarks: WithoutMarks;
  /** The file's name without its folder, which may say the year. */
  fileName: string;
  /** Those of the table before. */
  captions: string[];
}

/** For each section of a table, its context and the share of the month counter that titles give. */
export function sectionContexts(
  table: Table,
  header: Header,
  body: Body,
  columns: Columns,
  state: SheetState,
  reading: Reading,
): { context: Context; months: number }[] {
  const { sheet, ledger } = table;
  const headerRow = header.row ?? header.bodyStart;
  const above = header.around.filter((row) => row < headerRow || (!header.certain && sheet.filled(row).length === 1));
  for (const row of above.filter((each) => isFootnote(sheet.text(each, 0))))
    ledger.leaveOut(sheet.cellsOf(row), NOT_DATA, sheet.cite(row));
  const titleRows = above.filter((row) => sheet.origin.separator === " " || !headsColumns(sheet, row, columns.values));
  const own = titleLines(sheet, titleRows, state.withoutMarks);
  const captions = titledId(own) ? own : inherit(state.captions, own);
  state.captions = captions;
  const id = titledId(own.length > 0 ? own : captions);

  // A row with a label but no values may be a series that has none in this table.
  const labels = new Set(
    body.sections.length > 1 && body.times.length === 1 ? body.rows.map((row) => sheet.id(row, 0)) : [],
  );
  const corner = header.headings.filter((_, column) => columns.labels.includes(column) || column === header.axis.month);
  const sheetName = sheet.origin.name ?? "";
  let sectionTitles: string[] = [];
  let datedTitles: string[] = [];
  let unit: string | undefined;
  return body.sections.map((section) => {
    const rows = section.titleRows.filter((row) => sheet.id(row, 0) === 0 || !labels.has(sheet.id(row, 0)));
    const lines = splitUnits(titleLines(sheet, rows, state.withoutMarks));
    sectionTitles = inherit(sectionTitles, lines.titles);
    unit = lines.unit ?? unit;
    if (lines.titles.some((line) => /\d{4}/.test(line))) datedTitles = lines.titles;
    const nearestFirst = [
      datedTitles,
      corner,
      plausibleYear(sheetName) ? [sheetName] : [],
      own,
      [sheetName],
      [state.fileName],
    ];
    const months = monthsFromTitles(header.axis, nearestFirst, sheet.place(headerRow), reading);
    return { context: { table, captions, sectionTitles, unit, id }, months };
  });
}
