import { periodOf } from "../cells/periods.ts";
import { memoized, range } from "../collections.ts";
import { NoSeriesError } from "../errors.ts";
import type { Ledger } from "../ledger.ts";
import type { Reading } from "../reading.ts";
import type { Segment } from "../segment.ts";
import type { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";
import { type Body, LONGER_PERIODS, readBody } from "./body.ts";
import { checkCalendar, notMonthly } from "./calendar-checks.ts";
import { type Columns, classifyColumns } from "./columns.ts";
import type { SheetState } from "./contexts.ts";
import { footnoteMarks } from "./footnote-marks.ts";
import { findHeader, type Header } from "./header.ts";
import { checkNoExtraCells, checkNoLostCells } from "./shape-checks.ts";
import { type Layout, segmentsOf } from "./table.ts";
import { readValues } from "./values.ts";

/** Under such a heading, dates describe a list of series, as on the index sheet of a workbook. */
const NOT_A_TIME_AXIS = /\b(series (start|end)|released?|updated|published)\b/i;

function noHeader(sheet: Sheet, { options }: Reading): NoSeriesError {
  if (sheet.rowCount === 0)
    return new NoSeriesError("unreadable", "It is empty. Send a table with at least one series.");
  const start = ` It starts with ${sheet.cite(0)}.`;
  if (options.date_column) {
    return new NoSeriesError(
      "invalid_request",
      `No column has the heading ${quote(options.date_column)} that date_column names.${start}`,
    );
  }
  if (sheet.rowCount === 1) {
    return new NoSeriesError(
      "unreadable",
      `The file has a single ${sheet.origin.unit}, so no header with data below it.${start}`,
    );
  }
  const years = range(0, Math.min(sheet.rowCount, 100)).filter(
    (row) => periodOf(sheet.text(row, 0)) === "year" && sheet.isNumber(row, 1),
  );
  if (years.length >= 3 && sheet.width(years[0]) < 12)
    return notMonthly(`${sheet.cite(years[0], sheet.text(years[0], 0))} is a year`, "annual");
  return new NoSeriesError(
    "unreadable",
    `The file has no column of dates, month counters, or years and months with values beside them.${start} ` +
      'Head the column "date", or set the option date_column or separator.',
  );
}

/** In a worksheet, numbers without a heading beside the table are someone's calculations. */
function withoutUnheaded(sheet: Sheet, { axis, headings }: Header, columns: Columns): Columns {
  const unheaded = columns.values.filter((column) => !headings[column]);
  if (axis.headings || sheet.origin.name === undefined || unheaded.length === columns.values.length) return columns;
  return {
    ...columns,
    values: columns.values.filter((column) => headings[column]),
    others: [...columns.others, ...unheaded],
  };
}

function checkedLayout(sheet: Sheet, ledger: Ledger, header: Header, body: Body, reading: Reading): Layout {
  const { axis, headings } = header;
  if (!header.certain && NOT_A_TIME_AXIS.test(headings[axis.date ?? -1] ?? "")) throw noHeader(sheet, reading);
  checkNoExtraCells(sheet, body.rows, headings.length);
  checkCalendar(sheet, header, body, reading.options);
  const columns = withoutUnheaded(sheet, header, classifyColumns(sheet, header, body, reading.options));
  const needsAll = axis.layout === "qcew" || axis.layout === "month-by-year";
  const needed = needsAll ? headings.findLastIndex(Boolean) + 1 : Math.max(...columns.labels, ...columns.values) + 1;
  const latest = axis.layout === "year-by-month" ? Math.max(...body.times.map(({ time }) => Number(time))) : undefined;
  checkNoLostCells(sheet, body.rows, needed, (at) => body.times[body.timeOf[at]].time === latest, reading);
  return { sheet, ledger, header, body, columns };
}

/** JSON series come as rows of name, date and value, so there is no layout to find. */
function spelledOut(sheet: Sheet, ledger: Ledger): Layout {
  const isLonger = memoized((text: string) => (periodOf(text) ?? "month") !== "month");
  const all = range(0, sheet.rowCount);
  const monthly = all.filter((row) => !isLonger(sheet.text(row, 1)));
  // Without any month, reading the dates says what they are instead.
  const rows = monthly.length > 0 ? monthly : all;
  for (const row of monthly.length > 0 ? all.filter((each) => isLonger(sheet.text(each, 1))) : []) {
    ledger.leaveOut([sheet.cell(row, 2)], LONGER_PERIODS, () => sheet.cite(row, sheet.text(row, 1)));
  }
  const indexes = new Map<string, number>();
  const times: Body["times"] = [];
  const timeOf = rows.map((row) => {
    const time = sheet.text(row, 1);
    if (!indexes.has(time)) indexes.set(time, times.push({ time, row }) - 1);
    return indexes.get(time) as number;
  });
  const isNamed = rows.some((row) => sheet.id(row, 0) !== 0);
  return {
    sheet,
    ledger,
    header: { axis: { date: 1 }, certain: true, headings: ["series", "date", ""], around: [], bodyStart: 0 },
    body: { rows, timeOf, times, sections: [{ from: 0, titleRows: [] }], end: rows.length },
    columns: { labels: isNamed ? [0] : [], minor: new Set(), values: [2], others: [] },
  };
}

/** The segments of all of a sheet's tables, from top to bottom. Throws a `NoSeriesError` if it has no monthly table. */
export function readSheet(sheet: Sheet, ledger: Ledger, fileName: string, reading: Reading): Segment[] {
  const state: SheetState = { withoutMarks: footnoteMarks(sheet), fileName, captions: [] };
  const tables: Segment[][] = [];
  const failures: NoSeriesError[] = [];
  if (sheet.origin.unit === "item") tables.push(segmentsOf(spelledOut(sheet, ledger), state, reading));
  for (let from = 0; sheet.origin.unit !== "item" && from < sheet.rowCount; ) {
    const header = findHeader(sheet, from, reading.options);
    if (!header) break;
    const body = readBody(sheet, header, ledger, reading);
    try {
      tables.push(segmentsOf(checkedLayout(sheet, ledger, header, body, reading), state, reading));
    } catch (error) {
      if (!(error instanceof NoSeriesError)) throw error;
      failures.push(error);
      const cells = body.rows.flatMap((row) => sheet.cellsOf(row));
      const place = sheet.place(header.row ?? header.bodyStart);
      if (cells.length > 0)
        ledger.leaveOut(cells, `in tables that are ${error.frequency ?? "not of monthly series"}`, place);
    }
    from = Math.max(body.end, from + 1);
  }
  const segments = tables.flat();
  if (segments.length === 0)
    throw failures.find(({ frequency }) => frequency) ?? failures[0] ?? noHeader(sheet, reading);
  readValues(sheet, segments, reading);
  return segments;
}
