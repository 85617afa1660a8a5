import { monthOfYear, namedMonth, yearOf } from "../cells/date-spelling.ts";
import { findColumn, headingKey, isNamingRole, isTimeRole } from "../cells/headings.ts";
import { isDateText, periodOf, plausibleYear, quarterIn, yearsIn } from "../cells/periods.ts";
import { isAttributeLabel, labelOf } from "../cells/remarks.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import { Candidate, found } from "./candidate.ts";
import { isYearRow, rowPerSeries } from "./row-per-series.ts";
import type { TimeAxis } from "./time-axis.ts";
import { monthHeadings, monthsOfQuarter, quarterHeadings, spread, yearHeadings } from "./time-headings.ts";

/** R's `time()` counts in twelfths of a year, and this is February. */
export const DECIMAL_YEAR = /^\d{4}[.,]083+$/;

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

/** The time axis that a row's headings name, if the rows below bear it out. */
export function namedAxis(sheet: Sheet, row: number, options: DatasetOptions): TimeAxis | undefined {
  if (sheet.width(row) < 2) return undefined;
  const candidate = new Candidate(sheet, row);
  // The Australian Bureau of Statistics has a row "Frequency,Month,Month".
  if (/^frequency$/i.test(labelOf(candidate.cells)) && isAttributeLabel(labelOf(sheet.row(row + 1)))) return undefined;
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
