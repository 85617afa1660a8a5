import { type DataRow, dataRows } from "./body.ts";
import { checkCalendar } from "./calendar-checks.ts";
import { type Columns, classifyColumns } from "./columns.ts";
import { findHeader, type Header } from "./header.ts";
import { headingKey } from "./headings.ts";
import { checkLimit } from "./limits.ts";
import { type Extract, invalid, type Observation, quote, type Reading, unreadable } from "./reading.ts";
import { reshape } from "./reshape/index.ts";
import { checkNoExtraCells, checkNoLostCells } from "./shape-checks.ts";
import { cell, type Row, rowText, type Table } from "./table.ts";

/** The name of a series that the file does not name. */
export const UNNAMED = "value";

/** Lists a table's values, in whichever layout it has them. */
export function extractTable(source: Table, reading: Reading): Extract {
  const table = reshape(source, reading);
  const header = findHeader(table.rows, reading.options);
  if (!header) throw noHeader(table, reading);
  const { time } = header;
  const rows = dataRows(table, header, reading);
  if (rows.length === 0) throw invalid("The table has no rows with a month and a value. Send at least one series.");
  const headings = header.row?.cells ?? rows[0].cells.map(() => "");
  checkNoExtraCells(rows, headings, table);
  checkCalendar(rows, headings, time, table, reading);
  const columns = classifyColumns(headings, rows, time, reading);
  checkNoLostCells(rows, columns, header, table, reading);
  checkLimit(rows.length * columns.values.length, "values");

  const nameOf = seriesNamer(table, header, headings, columns, reading);
  const observations: Observation[] = [];
  for (const row of rows) {
    for (const column of columns.values) {
      const date =
        time.kind === "across"
          ? headings[column]
          : time.kind === "year by month"
            ? `${row.time}-${String(time.months.get(column)).padStart(2, "0")}`
            : row.time;
      observations.push({ series: nameOf(row, column), date, value: cell(row, column), position: row.position });
    }
  }

  const layout = table.layout ?? layoutName(header, headings, columns);
  const last = rows[rows.length - 1];
  const lastValue = columns.values.indexOf(last.cells.length - 1);
  const endsInValue = table.unterminated && last.position === table.rows.at(-1)?.position && lastValue >= 0;
  return {
    layout,
    observations,
    locate: ({ position }) => `${table.unit} ${position}`,
    counters: time.kind === "date" && time.counters,
    pointByDefault:
      table.separator === undefined || table.separator === "," || (layout === "bls" && table.separator === "\t"),
    unterminated: endsInValue ? observations.at(lastValue - columns.values.length) : undefined,
  };
}

/** The id in a title row such as `Series Id: CES0000000001`. */
export function titledId(row: Row): string | undefined {
  return /^series/i.test(row.cells[0]) ? /^series id:? ?(\S+)$/i.exec(rowText(row))?.[1] : undefined;
}

function noHeader({ rows, unit }: Table, { options }: Reading): Error {
  const start = rows.length > 0 ? ` It starts with ${quote(rowText(rows[0]))} (${unit} ${rows[0].position}).` : "";
  if (options.date_column)
    return invalid(`No column has the heading ${quote(options.date_column)} that date_column names.${start}`);
  if (rows.length === 1) return unreadable(`The file has a single ${unit}, so no header with data below it.${start}`);
  return unreadable(
    `The file has no column of dates, month counters, or years and months with values beside them.${start} ` +
      'Head the column "date", or set the option date_column or separator.',
  );
}

function layoutName({ time }: Header, headings: string[], { names }: Columns): string {
  if (time.kind === "year by month") return "year-by-month";
  if (time.kind === "across") return "row-per-series";
  const keys = headings.map(headingKey);
  if (keys.includes("seriesid") && keys.includes("period")) return "bls";
  if (names.length > 0) return "long";
  return headings[0] === "DATE" || keys[0] === "observationdate" ? "fred" : "wide";
}

function seriesNamer(
  table: Table,
  header: Header,
  headings: string[],
  { names, values }: Columns,
  { options, notes }: Reading,
): (row: DataRow, column: number) => string {
  const columnsAreMonths = header.time.kind === "across" || header.time.kind === "year by month";
  const columnsAreSeries = !columnsAreMonths && values.length > 1;
  const nameless = values.find((column) => headings[column] === "");
  if (columnsAreSeries && nameless !== undefined) {
    throw invalid(`Column ${nameless + 1} has numbers but no heading. Add a header row that names every series.`);
  }
  if (names.length > 0) {
    return (row, column) => {
      const name = names.length === 1 ? cell(row, names[0]) : names.map((at) => cell(row, at)).join(":");
      return columnsAreSeries && name !== "" ? `${name}:${headings[column]}` : name;
    };
  }
  if (columnsAreSeries) return (_, column) => headings[column];

  // BLS and FRED put the series' id among the titles of a table that holds one series.
  const id = table.rows
    .slice(0, header.bodyStart - 1)
    .map(titledId)
    .find(Boolean);
  const name = id ?? (columnsAreMonths ? "" : headings[values[0]]);
  if (name === "" && !options.series_name) {
    notes.push(`The file does not name its series, so it is called "${UNNAMED}". The option series_name renames it.`);
  }
  return () => name || UNNAMED;
}
