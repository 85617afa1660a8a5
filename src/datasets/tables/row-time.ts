import { isoMonth, monthCounter } from "../../input/months.ts";
import { monthOfYear, namedMonth, withoutFlag, yearOf } from "../cells/date-spelling.ts";
import { headingKey } from "../cells/headings.ts";
import { isSummary, middleMonth, type Period, periodOf, quarterIn, yearsIn } from "../cells/periods.ts";
import { isFootnote } from "../cells/remarks.ts";
import { memoized, range } from "../collections.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Sheet } from "../sheet.ts";
import type { Header } from "./header.ts";
import { DECIMAL_YEAR } from "./named-axis.ts";
import { timeColumns } from "./time-axis.ts";

/** A date as it is written, or what the row adds to its columns' month counters, or a period longer than a month. */
export type RowTime = string | number | { period: Period };
type RowTimer = (row: number) => RowTime | undefined;

const FIRST_ROWS = 13;

function longer(period: Period | undefined): RowTime | undefined {
  return period && period !== "month" ? { period } : undefined;
}

/** In a column of months or quarters, a whole year is `Annual`, `M13`, `13`, `A` or `0`. */
function longerInPlaceOfMonth(text: string): RowTime | undefined {
  return isSummary(text) || /^(13|a|00?|m00)$/i.test(text) ? { period: "year" } : longer(periodOf(text));
}

/** Pivot tables write a date or a year on the first row of its group only, and their second row shows it. */
function groupedCell(sheet: Sheet, { axis, bodyStart }: Header, column: number): (row: number) => string {
  const first =
    range(bodyStart, bodyStart + FIRST_ROWS).find((row) => sheet.id(row, column) !== 0 && isFilled(sheet, row)) ??
    bodyStart;
  const others = range(0, sheet.width(first + 1)).filter((at) => !timeColumns(axis).includes(at));
  const hasGroups =
    sheet.id(first + 1, column) === 0 &&
    !isFootnote(sheet.text(first + 1, 0)) &&
    others.some((at) => sheet.isNumber(first + 1, at)) &&
    others.some(
      (at) =>
        sheet.kind(first + 1, at) === "text" &&
        sheet.kind(first, at) === "text" &&
        sheet.id(first, at) !== sheet.id(first + 1, at),
    );
  if (!hasGroups) return (row) => sheet.text(row, column);
  let last = "";
  return (row) => {
    if (sheet.id(row, column) !== 0) last = sheet.text(row, column);
    return isFilled(sheet, row) && !isFootnote(sheet.text(row, 0)) ? last : sheet.text(row, column);
  };
}

function dateTimer(sheet: Sheet, header: Header, column: number, reading: Reading): RowTimer {
  const first = range(header.bodyStart, header.bodyStart + FIRST_ROWS).map((row) => sheet.text(row, column));
  const inTwelfths = first.some((text) => DECIMAL_YEAR.test(text));
  const isRolling = first.some((text) => (middleMonth(text) ?? 1) % 3 !== 1);
  if (isRolling) reading.note("Periods of three months, such as Feb-Apr, were read as their middle month.");
  let dates = 0;
  const timeOf = memoized((text: string): RowTime | undefined => {
    checkLimit(++dates, "dates", "different dates");
    const twelfths = inTwelfths ? 12 * Number(text.replace(",", ".")) : 0;
    if (twelfths > 0 && Math.abs(twelfths - Math.round(twelfths)) < 0.01) return Math.round(twelfths);
    const period = periodOf(text);
    return period === "month" ? text : ((isRolling ? middleMonth(text) : undefined) ?? longer(period));
  });
  const textOf = groupedCell(sheet, header, column);
  let previous = "";
  return (row) => {
    const text = textOf(row);
    const time = timeOf(text);
    if (time !== undefined) {
      previous = text;
      return time;
    }
    // After "2015 Jan" may come "Feb". The year holds for as long as the months go up.
    const [month, [year]] = [namedMonth(withoutFlag(text)), yearsIn(previous)];
    const before =
      previous
        .split(/[ ,.-]+/)
        .map(namedMonth)
        .find(Boolean) ?? (yearOf(previous) ? 0 : 12);
    if (!month || !year || month <= before) return undefined;
    previous = `${year} ${withoutFlag(text)}`;
    return isoMonth(monthCounter(year, month));
  };
}

/** What a column such as `frequency` says of each row. State databases write 01 for a year, 02 a quarter and 03 a month. */
function statedPeriod(
  sheet: Sheet,
  { headings, bodyStart }: Header,
): ((row: number) => Period | undefined) | undefined {
  const column = headings.findIndex((heading) => /^(periodtype|freq(uency)?)$/.test(headingKey(heading)));
  if (column < 0) return undefined;
  const hasCodes =
    headingKey(headings[column]) === "periodtype" &&
    range(bodyStart, sheet.rowCount).some((row) => /^(0[1-3]|3)$/.test(sheet.text(row, column)));
  return (row) => {
    const text = sheet.text(row, column);
    if (/^(a|annual|year(ly)?)$/i.test(text) || (hasCodes && Number(text) === 1)) return "year";
    return /^(q|quarter(ly)?)$/i.test(text) || (hasCodes && Number(text) === 2) ? "quarter" : undefined;
  };
}

/** Reads the time of one row after another, from the top. It gives nothing for a row that has none. */
export function rowTimer(sheet: Sheet, header: Header, reading: Reading): RowTimer {
  const timer = writtenTimer(sheet, header, reading);
  // A row with its months across is a year or a quarter, and holds monthly values all the same.
  const periodAt = header.axis.headings ? undefined : statedPeriod(sheet, header);
  return periodAt ? (row) => longer(periodAt(row)) ?? timer(row) : timer;
}

function writtenTimer(sheet: Sheet, header: Header, reading: Reading): RowTimer {
  const { date, year, month, quarter, frequency } = header.axis;
  if (date !== undefined) return dateTimer(sheet, header, date, reading);
  const yearText = year === undefined ? undefined : groupedCell(sheet, header, year);
  const readYear = memoized(yearOf);
  const readWithinYear = memoized((text: string): RowTime | undefined => {
    if (frequency) return /^0?[1-4]$/.test(text) ? { period: "quarter" } : longerInPlaceOfMonth(text);
    if (month !== undefined) return monthOfYear(text) ? (monthOfYear(text) as number) - 1 : longerInPlaceOfMonth(text);
    const nth = Number(/^(?:\d{4}[-/ .]?)?0?([1-4])$/.exec(text)?.[1] ?? quarterIn(text));
    const ownYear = year === undefined ? Number(/^\d{4}/.exec(text) ?? yearsIn(text)[0] ?? 0) : 0;
    return nth ? 12 * ownYear + 3 * (nth - 1) : longerInPlaceOfMonth(text);
  });
  const finer = month ?? quarter;
  let previous = { year: 0, within: 12 };
  return (row) => {
    const within = finer === undefined ? 0 : readWithinYear(sheet.text(row, finer));
    if (!yearText) return within;
    const text = yearText(row);
    if (typeof within !== "number") return text === "" && !isFilled(sheet, row) ? undefined : within;
    // A year that is written at its first month only holds for as long as the months go up.
    const thisYear = text === "" && finer !== undefined && within > previous.within ? previous.year : readYear(text);
    if (!thisYear) return undefined;
    previous = { year: thisYear, within };
    return 12 * thisYear + within;
  };
}

function isFilled(sheet: Sheet, row: number): boolean {
  return sheet.filled(row).length > 1;
}
