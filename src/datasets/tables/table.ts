import { invalid } from "../../input/errors.ts";
import { type Moment, resolveDates } from "../cells/dates.ts";
import { headingKey, roleOf } from "../cells/headings.ts";
import { isUnit } from "../cells/remarks.ts";
import { entryOf, range } from "../collections.ts";
import type { Ledger } from "../ledger.ts";
import type { Reading } from "../reading.ts";
import type { Segment, Table } from "../segment.ts";
import type { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";
import { type Body, sectionIndexes } from "./body.ts";
import { type ColumnLabels, columnLabels } from "./column-labels.ts";
import type { Columns } from "./columns.ts";
import { type SheetState, sectionContexts } from "./contexts.ts";
import type { Header } from "./header.ts";
import { rowLabels } from "./row-labels.ts";
import { timeColumns } from "./time-axis.ts";

/** A table whose rows and columns are known. */
export interface Layout {
  sheet: Sheet;
  ledger: Ledger;
  header: Header;
  body: Body;
  columns: Columns;
}

function layoutName({ sheet, header: { axis, headings }, body, columns }: Layout): string {
  const keys = headings.map(headingKey);
  const named = sheet.origin.layout ?? axis.layout;
  if (named) return named;
  if (keys.includes("seriesid") && keys.includes("period")) return "bls";
  const varies = (column: number): boolean =>
    body.rows.some((row) => sheet.id(row, column) !== sheet.id(body.rows[0], column));
  if (columns.labels.some((column) => columns.values.length === 1 || varies(column))) return "long";
  return headings[0] === "DATE" || keys[0] === "observationdate" ? "fred" : "wide";
}

/** Each written date of the table with its month. Only one of the rows and the headings has any. */
function writtenDates({ sheet, header, body }: Layout, reading: Reading): Map<string, Moment> {
  const rows = new Map<string, number>();
  for (const { time, row } of body.times) if (typeof time === "string") rows.set(time, row);
  for (const { date } of header.axis.headings?.values() ?? []) if (date) rows.set(date, header.row ?? 0);
  const cite = (text: string): string => sheet.cite(rows.get(text) as number, text);
  return resolveDates(rows.keys(), cite, reading, header.axis.counters);
}

/** The Quarterly Census of Employment and Wages writes 0 for what it withholds, and says so in another column. */
function withholding({ sheet, header }: Layout): (row: number) => boolean {
  const keys = header.headings.map(headingKey);
  const code = keys.findIndex((key) => key === "disclosurecode" || key === "statuscode");
  const flag = keys.findIndex((key) => /^suppress(ed|ion)?$/.test(key));
  if (code < 0 && flag < 0) return () => false;
  return (row) => sheet.text(row, code) === "N" || /^(1|y|yes|true)$/i.test(sheet.text(row, flag));
}

/** Enters in the ledger all but the values, which are entered as they go into a series. */
function enterOtherCells({ sheet, ledger, header, body, columns }: Layout): void {
  for (const row of [header.row, header.axis.yearRow]) if (row !== undefined) ledger.useRow(row);
  for (const row of header.around) {
    for (const cell of sheet.cellsOf(row)) if (isUnit(sheet.textOf(sheet.idIn(cell)))) ledger.use(cell);
  }
  ledger.useColumns(body.rows, [...timeColumns(header.axis), ...columns.labels]);
  for (const column of columns.others) {
    const heading = header.headings[column] ?? "";
    const cells = body.rows.map((row) => sheet.cell(row, column)).filter((cell) => sheet.idIn(cell) !== 0);
    const isExpected = heading === "" || roleOf(heading) !== undefined;
    if (cells.length === 0 || (isExpected && !cells.some((cell) => sheet.isNumberIn(cell)))) continue;
    ledger.leaveOut(
      cells,
      "in columns that hold no monthly values",
      heading === "" ? `column ${column + 1}` : quote(heading),
    );
  }
}

/** A column of numbers where a month is lacking is that month with a mistyped heading. */
function checkNoMistypedMonth({ sheet, header, body, columns }: Layout, months: number[]): void {
  const { values } = columns;
  for (const at of range(1, values.length)) {
    const between = columns.others.filter((column) => column > values[at - 1] && column < values[at]);
    if (between.length === 0 || Math.abs(months[at] - months[at - 1]) !== 2) continue;
    if (months.includes((months[at] + months[at - 1]) / 2)) continue;
    const suspect = between.find((column) => body.rows.some((row) => sheet.isNumber(row, column)));
    if (suspect === undefined) continue;
    throw invalid(
      `The heading ${quote(header.headings[suspect] ?? "")} stands among months but is not one. Correct it, or remove the column.`,
    );
  }
}

function cornerOf({ axis, headings: [first = ""] }: Header): string {
  return axis.headings && !axis.headings.has(0) && (roleOf(first) ?? "area") === "area" ? first : "";
}

/** Sorts a table's values into segments. */
export function segmentsOf(layout: Layout, state: SheetState, reading: Reading): Segment[] {
  const { sheet, ledger, header, body, columns } = layout;
  const { axis, headings } = header;
  const { rows } = body;
  const { values } = columns;
  const dates = writtenDates(layout, reading);
  const monthsOf = (time: string | number): number =>
    typeof time === "number" ? time : (dates.get(time) as Moment).month;
  const columnTimes = values.map(
    (column) => axis.headings?.get(column)?.date ?? axis.headings?.get(column)?.months ?? 0,
  );
  const columnMonths = columnTimes.map(monthsOf);
  const rowMonths = body.times.map(({ time }) => monthsOf(time));
  if (axis.headings) checkNoMistypedMonth(layout, columnMonths);
  reading.count("values", rows.length * values.length);

  const fieldHeadings = state.withoutMarks(columns.labels.map((column) => headings[column] ?? ""));
  const table: Table = {
    sheet,
    ledger,
    layout: layoutName(layout),
    fields: columns.labels.map((column, at) => ({ heading: fieldHeadings[at], isMinor: columns.minor.has(column) })),
    hasChosenFields: reading.options.series_column !== undefined,
    valueHeading: !axis.headings && values.length === 1 ? (headings[values[0]] ?? "") : undefined,
    hasSeriesColumns: !axis.headings && values.length > 1,
    corner: columns.others.includes(0) ? "" : cornerOf(header),
    dayOf(cell) {
      const row = sheet.rowOf(cell);
      const date = axis.date === undefined ? headings[cell - sheet.cell(row, 0)] : sheet.text(row, axis.date);
      return { date, day: dates.get(date)?.day };
    },
  };
  const { groupOf, labels } = rowLabels(sheet, body, columns.labels, state.withoutMarks);
  const headed = columnLabels(sheet, header, values, axis.headings && columnMonths, state.withoutMarks);
  const contexts = sectionContexts(table, header, body, columns, state, reading);
  const sections = sectionIndexes(body);
  const isWithheld = withholding(layout);
  const segments: Segment[] = [];
  /** Those of the current section: for each group of rows, the segment of each column. */
  let open: Segment[][] = [];

  function openSegments(at: number): Segment[] {
    const own = new Map<ColumnLabels, Segment>();
    const { context } = contexts[sections[at]];
    const byColumn = headed.map((column) =>
      entryOf(own, column, () => ({
        context,
        rowLabels: labels[groupOf[at]],
        column,
        months: [],
        cells: [],
        values: [],
      })),
    );
    reading.count("segments", own.size, "series, counted once for each table that they stand in");
    for (const segment of own.values()) segments.push(segment);
    return byColumn;
  }

  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (at > 0 && sections[at] !== sections[at - 1]) open = [];
    open[groupOf[at]] ??= openSegments(at);
    const rowMonth = contexts[sections[at]].months + rowMonths[body.timeOf[at]];
    const withheld = isWithheld(row);
    if (withheld) {
      const cells = values.map((column) => sheet.cell(row, column));
      ledger.leaveOut(cells, "in rows that are marked as withheld, whose months are missing", sheet.place(row));
    }
    for (let nth = 0; nth < values.length; nth++) {
      const segment = open[groupOf[at]][nth];
      segment.months.push(rowMonth + columnMonths[nth]);
      segment.cells.push(withheld ? -1 : sheet.cell(row, values[nth]));
    }
  }
  enterOtherCells(layout);
  return segments;
}
