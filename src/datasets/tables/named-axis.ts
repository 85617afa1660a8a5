import { monthOfYear, namedMonth, yearOf } from "../cells/date-spelling.ts";
import { findColumn, headingKey, isNamingRole, isTimeRole, type Role, roleOf } from "../cells/headings.ts";
import { isDateText, periodOf, plausibleYear, quarterIn, yearsIn } from "../cells/periods.ts";
import { isReleaseDetail } from "../cells/remarks.ts";
import { range } from "../collections.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import type { TimeAxis } from "./time-axis.ts";
import {
  dateHeadings,
  isRun,
  monthHeadings,
  monthsOfQuarter,
  quarterHeadings,
  spread,
  type TimeHeadings,
  withYears,
  yearHeadings,
} from "./time-headings.ts";

const ROWS_TO_LOOK_AHEAD = 12;
const FREQUENCY = /^(month|quarter|year|annual|)$/i;
/** R's `time()` counts in twelfths of a year, and this is February. */
export const DECIMAL_YEAR = /^\d{4}[.,]083+$/;

/** A row that may be a header, with the rows below it. */
class Candidate {
  readonly sheet: Sheet;
  readonly row: number;
  readonly cells: string[];
  readonly roles: (Role | undefined)[];
  readonly below: number[];

  constructor(sheet: Sheet, row: number) {
    this.sheet = sheet;
    this.row = row;
    this.cells = sheet.row(row);
    this.roles = this.cells.map((text, column) => (sheet.kind(row, column) === "text" ? roleOf(text) : undefined));
    this.below = range(row + 1, Math.min(sheet.rowCount, row + 1 + ROWS_TO_LOOK_AHEAD));
  }

  holds(column: number, test: (text: string) => unknown): boolean {
    return this.below.some((next) => this.sheet.width(next) > 1 && test(this.sheet.text(next, column)));
  }

  find(role: Role, test: (text: string) => unknown): number | undefined {
    return found(this.roles.findIndex((its, column) => its === role && this.holds(column, test)));
  }

  /** The rows below that have a value under one of the headings. */
  valueRows(headings: TimeHeadings): number[] {
    const columns = [...headings.keys()];
    const hasValue = (row: number, column: number): boolean =>
      this.sheet.isNumber(row, column) || this.sheet.kind(row, column) === "missing";
    return this.below.filter((row) => columns.some((column) => hasValue(row, column)));
  }
}

function found(index: number): number | undefined {
  return index < 0 ? undefined : index;
}

function quarterColumn(candidate: Candidate): number | undefined {
  return found(candidate.cells.findIndex((text) => /^(qtr|quarter|yearquarter|yearqtr)$/.test(headingKey(text))));
}

function byQuarter(candidate: Candidate): TimeAxis | undefined {
  const headings = monthsOfQuarter(candidate.cells);
  if (!headings || candidate.valueRows(headings).length === 0) return undefined;
  const year = candidate.find("year", yearOf);
  const quarter =
    quarterColumn(candidate) ?? candidate.find("month", (text) => /^0?[1-4]$/.test(text) || quarterIn(text));
  // Beside a column of dates or months, M1 to M3 name series.
  if (quarter === undefined && candidate.roles.some(isTimeRole)) return undefined;
  if (quarter === undefined && candidate.sheet.row(candidate.row + 1).some(isDateText)) return undefined;
  const lacksYear = year === undefined && !candidate.holds(quarter ?? -1, (text) => yearsIn(text).length > 0);
  return { layout: "qcew", year, quarter, headings, lacksYear, lacksQuarter: quarter === undefined };
}

function monthByYear({ sheet, cells, roles, below }: Candidate): TimeAxis | undefined {
  const headings = yearHeadings(cells);
  if (headings.size === 0 || below.length < 2 || roles.includes("year") || cells.some(namedMonth)) return undefined;
  if (monthHeadings(sheet.row(below[0])).size > 1) return undefined;
  // Units and the title of a section may come before the first month.
  const firstRows = (column: number): number[] =>
    below
      .filter(
        (row) => namedMonth(sheet.text(row, column)) || (sheet.id(row, column) !== 0 && sheet.filled(row).length > 1),
      )
      .slice(0, 2);
  const holdsMonths = (column: number): boolean =>
    firstRows(column).length === 2 &&
    firstRows(column).every((row) => {
      const month = (roles[column] === "month" ? monthOfYear : namedMonth)(sheet.text(row, column));
      return (
        month &&
        !sheet
          .row(row)
          .slice(0, Math.min(column, ...headings.keys()))
          .some(plausibleYear)
      );
    });
  const month = found(cells.findIndex((_, column) => !headings.has(column) && holdsMonths(column)));
  return month === undefined ? undefined : { layout: "month-by-year", month, headings };
}

function yearAndMonth(candidate: Candidate): TimeAxis | undefined {
  const year = candidate.find("year", yearOf);
  const month = candidate.find("month", (text) => monthOfYear(text) || /^[mqsa]\d\d?$/i.test(text));
  return year === undefined || month === undefined ? undefined : { year, month };
}

function yearByMonth(candidate: Candidate): TimeAxis | undefined {
  const { sheet, row, cells, roles } = candidate;
  const headings = monthHeadings(cells);
  const isDatedOtherwise = roles.some(
    (role, column) => role !== "year" && isTimeRole(role) && candidate.holds(column, isMonth),
  );
  const isNumbered = [...headings.keys()].some((column) => sheet.isNumber(row, column));
  if (headings.size < (isDatedOtherwise ? 12 : 2) || (isDatedOtherwise && isNumbered)) return undefined;
  const first = candidate
    .valueRows(headings)
    .filter((below) => !isYearRow(sheet, below, headings))
    .slice(0, 2);
  // Industry codes and values have four digits too.
  const mayBeYears = (column: number): boolean =>
    !headings.has(column) &&
    !isNamingRole(roles[column]) &&
    roles[column] !== "summary" &&
    (column < Math.min(...headings.keys()) || cells[column] === "") &&
    first.length > 0 &&
    first.every((below) => plausibleYear(sheet.text(below, column)));
  const year = candidate.find("year", yearOf) ?? found(cells.findIndex((_, column) => mayBeYears(column)));
  return year === undefined ? undefined : { layout: "year-by-month", year, headings: spread(headings, sheet, row) };
}

function isMonth(text: string): boolean {
  return periodOf(text) === "month";
}

function dateColumn(candidate: Candidate): TimeAxis | undefined {
  const { sheet, row, cells } = candidate;
  // A title such as "Date:,5 May 2024" is no header.
  if (cells.some(isDateText)) return undefined;
  const isTime = (text: string): boolean => !!periodOf(text) || DECIMAL_YEAR.test(text);
  const counter = candidate.find("counter", (text) => /\d/.test(text));
  if (counter !== undefined) return { date: counter, counters: true };
  const index = found(
    cells.findIndex((text, at) => /^index$/i.test(text) && candidate.holds(at, (cell) => DECIMAL_YEAR.test(cell))),
  );
  const date = candidate.find("date", isTime) ?? candidate.find("month", isMonth) ?? index;
  if (date !== undefined) return { date };

  const year = candidate.find("year", yearOf);
  const unnamedDate = found(sheet.row(row + 1).findIndex(isDateText));
  const month = candidate.find("month", monthOfYear);
  if (month !== undefined) return unnamedDate === undefined ? { month, lacksYear: true } : { date: unnamedDate };
  if (year === undefined) {
    const longer = candidate.find("month", isTime);
    return longer === undefined ? undefined : { date: longer };
  }
  if (unnamedDate !== undefined) return { date: unnamedDate };
  const quarters = quarterHeadings(cells);
  if (quarters.size >= 3) return { year, headings: quarters, frequency: "quarterly" };
  const monthNames = found(cells.findIndex((_, column) => candidate.holds(column, namedMonth)));
  if (monthNames !== undefined) return { year, month: monthNames };
  const quarter =
    quarterColumn(candidate) ??
    found(cells.findIndex((_, at) => candidate.holds(at, (text) => periodOf(text) === "quarter")));
  return quarter === undefined ? { date: year } : { year, month: quarter, frequency: "quarterly" };
}

/** Values can look like years, but then a label stands before them, and not a heading. */
function isYearRow(sheet: Sheet, row: number, months: TimeHeadings): boolean {
  const years = [...months.keys()].map((column) => sheet.text(row, column)).filter((text) => text !== "");
  const labels = sheet.row(row).slice(0, Math.min(...months.keys()));
  return years.length > 0 && years.every(plausibleYear) && labels.every((text) => text === "" || roleOf(text));
}

function rowPerSeries(candidate: Candidate, fewest: number): TimeAxis | undefined {
  const { sheet, row, cells } = candidate;
  if (isReleaseDetail(cells[0])) return undefined;
  const across = (headings: TimeHeadings, more: TimeAxis = {}): TimeAxis | undefined => {
    const [first] = candidate.valueRows(headings);
    if (headings.size < fewest || first === undefined) return undefined;
    // Below a row of data that has several dates come more dates, and a first cell that is a date dates its row.
    const isDated = (below: number): boolean => isDateText(sheet.text(below, Math.min(...headings.keys())));
    if (range(row + 1, first + 1).some(isDated) || isDateText(sheet.text(first, 0))) return undefined;
    return { layout: "row-per-series", headings: spread(headings, sheet, row), ...more };
  };
  const dated = across(dateHeadings(cells));
  if (dated) return dated;

  const months = monthHeadings(cells);
  if (months.size > 0) {
    const above =
      sheet
        .row(row - 1)
        .slice(1)
        .some(Boolean) && withYears(months, sheet.row(row - 1));
    if (above) return across(above, { yearRow: row - 1 });
    const below = isYearRow(sheet, row + 1, months) && withYears(months, sheet.row(row + 1));
    if (below) return across(below, { yearRow: row + 1 });
    if (fewest > 1 && ![...months.keys()].some((column) => sheet.isNumber(row, column)))
      return across(months, { lacksYear: true });
  }
  if (fewest === 1 || monthHeadings(sheet.row(row + 1)).size > 2) return undefined;
  const years = yearHeadings(cells);
  return (
    across(quarterHeadings(cells), { frequency: "quarterly" }) ??
    (isRun(years, 12) ? across(years, { frequency: "annual" }) : undefined)
  );
}

/** The time axis that a row's headings name, if the rows below bear it out. */
export function namedAxis(sheet: Sheet, row: number, options: DatasetOptions): TimeAxis | undefined {
  if (sheet.width(row) < 2) return undefined;
  const candidate = new Candidate(sheet, row);
  // The Australian Bureau of Statistics has a row "Frequency,Month,Month".
  if (/^frequency$/i.test(candidate.cells[0]) && candidate.cells.slice(1).every((text) => FREQUENCY.test(text)))
    return undefined;
  if (options.date_column) {
    const date = found(findColumn(candidate.cells, options.date_column));
    return date === undefined ? undefined : { date, counters: candidate.roles[date] === "counter" };
  }
  return (
    byQuarter(candidate) ??
    monthByYear(candidate) ??
    yearAndMonth(candidate) ??
    yearByMonth(candidate) ??
    dateColumn(candidate) ??
    rowPerSeries(candidate, 3)
  );
}

/** One or two months as headings, as in a monthly release. A title can look the same, so this is the last resort. */
export function shortAxis(sheet: Sheet, row: number): TimeAxis | undefined {
  const axis = sheet.width(row) > 1 ? rowPerSeries(new Candidate(sheet, row), 1) : undefined;
  const hasValues = [...(axis?.headings?.keys() ?? [])].some((column) => column > 0 && sheet.isNumber(row + 1, column));
  return hasValues ? axis : undefined;
}
