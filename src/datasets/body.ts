import { isQuarter, monthOfYear, yearOf } from "./date-spelling.ts";
import { type Header, looksLikeTime, type TimeAxis, timeColumns } from "./header.ts";
import { checkLimit } from "./limits.ts";
import { isNumber } from "./numbers.ts";
import { invalid, listSome, quote, type Reading, unreadable } from "./reading.ts";
import { cell, type Row, rowText, type Table } from "./table.ts";

export interface DataRow extends Row {
  /** The row's date; its year in a year-by-month table; empty where dates are headings. */
  time: string;
}

const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|average|avg|mean|count|annual( av\w+\.?)?)[:.]?$/i;
/** BLS codes of annual and half-year averages, which stand among the monthly rows. */
const AVERAGE_PERIOD = /^(m?13|s0[1-3]|a01)$/i;

/** The rows that hold data. Footers, comments, totals and repeated headers are left out; anything else is an error. */
export function dataRows(table: Table, header: Header, { notes }: Reading): DataRow[] {
  const { time } = header;
  const headings = header.row && rowText(header.row);
  const isDated = memoised(looksLikeTime);
  const rows: DataRow[] = [];
  const skipped: Row[] = [];
  const otherPeriods: Row[] = [];
  let interruption: Row | undefined;

  for (const row of table.rows.slice(header.bodyStart)) {
    if (row.cells[0] === header.row?.cells[0] && rowText(row) === headings) continue;
    const period = time.kind === "year and month" ? cell(row, time.month) : "";
    if (AVERAGE_PERIOD.test(period) || isQuarter(period) || SUMMARY.test(period)) {
      otherPeriods.push(row);
      continue;
    }
    const when = timeOf(row, time, isDated);
    // A spreadsheet's last row may add up the month counters too.
    if (when !== undefined && !(row === table.rows.at(-1) && isNumber(when) && isTotal(row, rows))) {
      if (interruption) {
        throw invalid(
          `${quote(rowText(interruption))} (${table.unit} ${interruption.position}) stands between data rows but is ` +
            "not data. Remove it or, if a second table starts there, send the tables separately.",
        );
      }
      rows.push({ position: row.position, cells: row.cells, time: when });
      continue;
    }
    checkNotCutOff(row, rows.at(-1), table);
    // FRED-MD has a row of transformation codes below its header.
    const isAside = /^(#|\/\/|transform:$)/i.test(row.cells[0]) || isTotal(row, rows);
    if (!isAside && hasValues(row, rows.at(-1))) throw undatedRow(row, time, table);
    if (!isAside && rows.length > 0) interruption ??= row;
    checkLimit(skipped.push(row), "oddRows", "rows that are not data");
  }

  if (rows.length === 0 && otherPeriods.length > 0) throw undatedRow(otherPeriods[0], time, table);
  if (otherPeriods.length > 0) notes.push(`Left out ${otherPeriods.length} rows for whole years or other periods.`);
  if (skipped.length > 0) {
    const cited = skipped.map((row) => `${quote(rowText(row))} (${table.unit} ${row.position})`);
    notes.push(`Left out as not data: ${listSome(cited, 3)}.`);
  }
  return rows;
}

/** A series that is called Total has other rows close by. */
function isTotal(row: Row, before: Row[]): boolean {
  const column = row.cells.findIndex((text) => SUMMARY.test(text));
  return column >= 0 && before.slice(-500).every(({ cells }) => cells[column] !== row.cells[column]);
}

function memoised(test: (text: string) => boolean): (text: string) => boolean {
  const answers = new Map<string, boolean>();
  return (text) => {
    const answer = answers.get(text) ?? test(text);
    checkLimit(answers.set(text, answer).size, "dates", "different dates");
    return answer;
  };
}

function timeOf(row: Row, time: TimeAxis, isDated: (text: string) => boolean): string | undefined {
  if (time.kind === "across") return time.columns.some((column) => cell(row, column) !== "") ? "" : undefined;
  if (time.kind === "date") return isDated(cell(row, time.column)) ? cell(row, time.column) : undefined;
  const year = yearOf(cell(row, time.year));
  if (time.kind === "year by month") return year?.toString();
  const month = monthOfYear(cell(row, time.month));
  return year && month ? `${year}-${String(month).padStart(2, "0")}` : undefined;
}

/** Whether a row has a number where data has one, as a footer that is split at its commas hardly does. */
function hasValues(row: Row, model: Row | undefined): boolean {
  if (/^(source|note|generated|exported|retrieved|downloaded|last updated|copyright|©)/i.test(row.cells[0]))
    return false;
  return row.cells.length > 1 && row.cells.some((text, at) => isNumber(text) && (!model || cell(model, at) !== ""));
}

function checkNotCutOff(row: Row, before: Row | undefined, table: Table): void {
  if (!before || !table.unterminated || row !== table.rows.at(-1) || row.cells.length >= before.cells.length) return;
  if (before.cells[0].startsWith(row.cells[0]) || /^\d[-\d/.]*$/.test(row.cells[0])) throw cutOff(row);
}

export function cutOff(row: Row): Error {
  return unreadable(`The file is cut off in line ${row.position}, at ${quote(rowText(row))}. Download it again.`);
}

function undatedRow(row: Row, time: TimeAxis, table: Table): Error {
  const text = quote(
    timeColumns(time)
      .map((column) => cell(row, column))
      .join(" ")
      .trim() || rowText(row),
  );
  if (timeColumns(time).length > 0 && timeColumns(time).every((column) => cell(row, column) === "")) {
    return invalid(`${quote(rowText(row))} (${table.unit} ${row.position}) has no date. Add it, or remove the row.`);
  }
  const wanted = time.kind === "year by month" ? "a year with four digits" : "a month, such as 2015-01";
  return invalid(
    `${text} (${table.unit} ${row.position}) is not ${wanted}. The models need monthly data: ` +
      "correct the date, or remove the row.",
  );
}
