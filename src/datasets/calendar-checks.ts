import { MONTH_NAMES } from "../input/months.ts";
import type { DataRow } from "./body.ts";
import { readingsOf } from "./date-spelling.ts";
import { type TimeAxis, timeColumns } from "./header.ts";
import { headingKey, roleOf } from "./headings.ts";
import { isNumber } from "./numbers.ts";
import { invalid, quote, type Reading } from "./reading.ts";
import { cell, type Table } from "./table.ts";

const FISCAL_CURE = "Send calendar years, or one date a row.";

/** Refuses tables whose rows would be put in the wrong months without any fault showing. */
export function checkCalendar(
  rows: DataRow[],
  headings: string[],
  time: TimeAxis,
  table: Table,
  reading: Reading,
): void {
  if (time.kind === "year by month") {
    checkCalendarYear([...time.months.values()]);
    if (/^(fy|fiscal)/.test(headingKey(headings[time.year]))) {
      throw invalid(`${quote(headings[time.year])} heads fiscal years, whose first month is not known. ${FISCAL_CURE}`);
    }
  }
  if (time.kind === "year and month") {
    checkYearsTurnInJanuary(rows, table);
    checkNotQuarters(rows, headings[time.month], time.month);
  }
  checkNotSideBySide(rows, headings, time, table);
  if (time.kind === "date" && !reading.options.date_column) checkDatesAgree(rows, headings, time.column, table);
}

/** `months` are those of one year, in the table's order. */
export function checkCalendarYear(months: number[]): void {
  if (months.indexOf(1) > 0 && months.every((month, at) => at === 0 || month === (months[at - 1] % 12) + 1)) {
    throw invalid(
      `The months start in ${MONTH_NAMES[months[0] - 1]}, as in a fiscal year, so one year does not fit all of them. ${FISCAL_CURE}`,
    );
  }
}

/** In fiscal years, January follows December of the same year, and the year goes up at some other month. */
function checkYearsTurnInJanuary(rows: DataRow[], table: Table): void {
  let backToJanuary = false;
  let turn: DataRow | undefined;
  for (let at = 1; at < rows.length; at++) {
    const [before, now] = [rows[at - 1].time, rows[at].time];
    const years = Number(now.slice(0, 4)) - Number(before.slice(0, 4));
    const months = Number(now.slice(5)) - Number(before.slice(5));
    if (years === 1 && months === -11) return;
    if (years === 0 && months === -11) backToJanuary = true;
    if (years === 1 && months === 1) turn ??= rows[at];
  }
  if (backToJanuary && turn) {
    throw invalid(
      `The year goes up in ${MONTH_NAMES[Number(turn.time.slice(5)) - 1]} (${table.unit} ${turn.position}), as a fiscal year does. ${FISCAL_CURE}`,
    );
  }
}

function checkNotQuarters(rows: DataRow[], heading: string, column: number): void {
  if (!headingKey(heading).startsWith("period") || !rows.every((row) => /^0?[1-4]$/.test(cell(row, column)))) return;
  if (rows.every((row) => row.time.startsWith(rows[0].time.slice(0, 4)))) return;
  throw invalid(`${quote(heading)} only runs from 1 to 4, so it counts quarters. The models need monthly data.`);
}

/** Tables side by side, each with a date column of its own, may cover different months. */
function checkNotSideBySide(rows: DataRow[], headings: string[], time: TimeAxis, table: Table): void {
  for (const first of timeColumns(time)) {
    for (const [column, heading] of headings.entries()) {
      if (column === first || heading === "" || heading.replace(/[._]\d+$/, "") !== headings[first]) continue;
      const row = rows.find((each) => cell(each, column) !== "" && cell(each, column) !== cell(each, first));
      if (!row) continue;
      throw invalid(
        `Two columns headed ${quote(headings[first])} differ: ${quote(cell(row, first))} and ${quote(cell(row, column))} ` +
          `(${table.unit} ${row.position}). Give all series one date column, or send the tables separately.`,
      );
    }
  }
}

function possibleMonths(text: string): number[] {
  if (isNumber(text)) return [];
  return Object.values(readingsOf(text)).flatMap((date) => (date ? [(date.year % 100) * 12 + date.month] : []));
}

/** Of a date and a period in another month, one is the day of release, and only the user knows which. */
function checkDatesAgree(rows: DataRow[], headings: string[], chosen: number, table: Table): void {
  const [row] = rows;
  const months = possibleMonths(cell(row, chosen));
  const rival = headings.findIndex((heading, column) => {
    const others = ["date", "month"].includes(roleOf(heading) ?? "") ? possibleMonths(cell(row, column)) : [];
    return months.length > 0 && others.length > 0 && !others.some((month) => months.includes(month));
  });
  if (rival < 0) return;
  throw invalid(
    `${quote(headings[chosen])} and ${quote(headings[rival])} give different months: ${quote(cell(row, chosen))} and ` +
      `${quote(cell(row, rival))} (${table.unit} ${row.position}). Choose one with the option date_column.`,
  );
}
