import { invalid } from "../../input/errors.ts";
import { MONTH_NAMES } from "../../input/months.ts";
import { readingsOf } from "../cells/date-spelling.ts";
import { headingKey, roleOf } from "../cells/headings.ts";
import { isNumber } from "../cells/numbers.ts";
import { isDateText } from "../cells/periods.ts";
import { range } from "../collections.ts";
import { ambiguous, choicesOf, NoSeriesError } from "../errors.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";
import { type Body, timeText } from "./body.ts";
import type { Header } from "./header.ts";
import { datesRows, timeColumns } from "./time-axis.ts";

const FISCAL_CURE = "Send calendar years, or one date a row.";
const FREQUENCIES = {
  quarter: ["a quarter", "quarterly"],
  year: ["a year", "annual"],
  span: ["several months", "not monthly"],
  month: ["a month", "monthly"],
};

export function notMonthly(cause: string, frequency: string): NoSeriesError {
  const message = `${cause}, so the data is ${frequency}. The models need monthly data: download the monthly series.`;
  return new NoSeriesError("invalid_request", message, frequency);
}

/** Refuses a table that is not by month, or whose rows would be put in the wrong months without any fault showing. */
export function checkCalendar(sheet: Sheet, header: Header, body: Body, options: DatasetOptions): void {
  const { axis, headings } = header;
  if (body.rows.length === 0 && body.longer) {
    const [length, frequency] = FREQUENCIES[body.longer.period];
    throw notMonthly(
      `${sheet.cite(body.longer.row, timeText(sheet, header, body.longer.row))} is ${length}`,
      frequency,
    );
  }
  if (axis.frequency && axis.headings) {
    const cited = sheet.cite(header.row ?? 0, headings[Math.min(...axis.headings.keys())]);
    throw notMonthly(`The headings from ${cited} on are no months`, axis.frequency);
  }
  if (body.rows.length === 0) {
    throw new NoSeriesError(
      "invalid_request",
      "The table has no rows with a month and a value. Send at least one series.",
    );
  }
  const shares = Array.from(axis.headings?.values() ?? [], ({ months }) => months);
  if (axis.layout === "year-by-month" || (axis.layout === "row-per-series" && axis.lacksYear))
    checkCalendarYear(shares);
  if (axis.month !== undefined && axis.year === undefined)
    checkCalendarYear(body.times.map(({ time }) => Number(time)));
  if (axis.layout === "year-by-month" && /^(fy|fiscal)/.test(headingKey(headings[axis.year as number]))) {
    throw invalid(
      `${quote(headings[axis.year as number])} heads fiscal years, whose first month is not known. ${FISCAL_CURE}`,
    );
  }
  if (axis.year !== undefined && axis.month !== undefined) {
    checkYearsTurnInJanuary(sheet, body);
    checkNotQuarters(sheet, body, headings[axis.month] ?? "", axis.month);
  }
  checkNotSideBySide(sheet, header, body);
  if (axis.date !== undefined && !options.date_column) checkDatesAgree(sheet, header, body.rows[0], axis.date);
}

/** `months` are those of one year in the table's order, from 0 for January. */
function checkCalendarYear(months: number[]): void {
  const distinct = [...new Set(months)];
  if (distinct.indexOf(0) > 0 && distinct.every((month, at) => at === 0 || month === (distinct[at - 1] + 1) % 12)) {
    throw invalid(
      `The months start in ${MONTH_NAMES[months[0]]}, as in a fiscal year, so one year does not fit all of them. ${FISCAL_CURE}`,
    );
  }
}

/** In fiscal years, January follows December of the same year, and the year goes up at some other month. */
function checkYearsTurnInJanuary(sheet: Sheet, { rows, timeOf, times }: Body): void {
  const monthAt = (at: number): number => Number(times[timeOf[at]].time);
  let backToJanuary = false;
  let turn: number | undefined;
  let steps = 0;
  for (let at = 1; at < rows.length; at++) {
    const step = monthAt(at) - monthAt(at - 1);
    const isJanuary = monthAt(at) % 12 === 0;
    if (step === 1 && isJanuary) return;
    if (step === 0 || step === 1) steps++;
    if (step === -11 && isJanuary) backToJanuary = true;
    if (step === 13 && !isJanuary) turn ??= at;
  }
  // Shuffled rows make such steps by chance.
  if (backToJanuary && turn !== undefined && 2 * steps > rows.length) {
    const month = MONTH_NAMES[monthAt(turn) % 12];
    throw invalid(`The year goes up in ${month} (${sheet.place(rows[turn])}), as a fiscal year does. ${FISCAL_CURE}`);
  }
}

function checkNotQuarters(sheet: Sheet, { times }: Body, heading: string, column: number): void {
  if (!headingKey(heading).startsWith("period") || !times.every(({ row }) => /^0?[1-4]$/.test(sheet.text(row, column))))
    return;
  if (new Set(times.map(({ time }) => Math.floor(Number(time) / 12))).size === 1) return;
  throw notMonthly(`${quote(heading)} only runs from 1 to 4 and counts quarters`, "quarterly");
}

/** Tables side by side, each with dates or labels of its own, may differ in them from row to row. */
function checkNotSideBySide(sheet: Sheet, { axis, headings }: Header, { rows }: Body): void {
  const firstMonth = Math.min(...(axis.headings?.keys() ?? []));
  const leading = datesRows(axis)
    ? timeColumns(axis)
    : range(0, firstMonth).filter((at) => sheet.id(rows[0], at) !== 0);
  for (const first of leading) {
    const isLikeFirst = (column: number): boolean => {
      const heading = headings[column] ?? "";
      if (heading !== "")
        return heading.replace(/[._]\d+$/, "") === headings[first] && (datesRows(axis) || column > firstMonth);
      return first === axis.date && isDateText(sheet.text(rows[0], column)) && sheet.isNumber(rows[0], column + 1);
    };
    for (const column of range(0, sheet.width(rows[0])).filter((other) => other !== first && isLikeFirst(other))) {
      const row = rows.find((each) => sheet.id(each, column) !== 0 && sheet.id(each, column) !== sheet.id(each, first));
      if (row === undefined) continue;
      throw invalid(
        `Two columns ${headings[column] ? `headed ${quote(headings[first])}` : "of dates"} differ: ` +
          `${quote(sheet.text(row, first))} and ${sheet.cite(row, sheet.text(row, column))}. ` +
          "Give all series one such column, or put the tables one below another.",
      );
    }
  }
}

function possibleMonths(text: string): number[] {
  if (isNumber(text)) return [];
  return Object.values(readingsOf(text)).flatMap((date) => (date ? [(date.year % 100) * 12 + date.month] : []));
}

/** Of a date and a period in another month, one is the day of release, and only the user knows which. */
function checkDatesAgree(sheet: Sheet, { headings }: Header, row: number, chosen: number): void {
  const months = possibleMonths(sheet.text(row, chosen));
  const rival = headings.findIndex((heading, column) => {
    const others = ["date", "month"].includes(roleOf(heading) ?? "") ? possibleMonths(sheet.text(row, column)) : [];
    return months.length > 0 && others.length > 0 && !others.some((month) => months.includes(month));
  });
  if (rival < 0) return;
  throw ambiguous(
    `${quote(headings[chosen])} and ${quote(headings[rival])} give different months: ${quote(sheet.text(row, chosen))} and ` +
      `${sheet.cite(row, sheet.text(row, rival))}. Choose one with the option date_column.`,
    {
      text: "Which column has the month that the values are for?",
      option: "date_column",
      choices: choicesOf([headings[chosen], headings[rival]]),
    },
  );
}
