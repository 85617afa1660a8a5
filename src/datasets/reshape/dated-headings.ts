import { isoMonth, monthCounter } from "../../input/months.ts";
import { isWrittenDate, namedMonth, yearOf } from "../date-spelling.ts";
import { findHeader, topRows } from "../header.ts";
import { isTimeRole, roleOf } from "../headings.ts";
import { isNumber } from "../numbers.ts";
import type { Reading } from "../reading.ts";
import { cell, type Row, type Table } from "../table.ts";

/** Fewer numbers in a row could be consecutive codes. */
const FEWEST_MONTHS = 12;

/** The months of `months` with the years above them, each year written once or over every month. */
function joinedHeadings(years: Row, months: Row): string[] | undefined {
  let year: number | undefined;
  let count = 0;
  const headings: string[] = [];
  for (const [column, heading] of months.cells.entries()) {
    const month = namedMonth(heading);
    if (month) {
      const above = cell(years, column) === "" ? year : yearOf(cell(years, column));
      // Years that change in another month than January are fiscal.
      if (above === undefined || (year !== undefined && (above !== year) !== (month === 1))) return undefined;
      year = above;
      count++;
    }
    headings.push(month && year ? isoMonth(monthCounter(year, month)) : heading || cell(years, column));
  }
  return count >= FEWEST_MONTHS && !headings.some((heading) => isTimeRole(roleOf(heading))) ? headings : undefined;
}

/** A header of two rows, as spreadsheets with merged cells have it. */
export function yearsAboveMonths(table: Table): Table | undefined {
  const top = topRows(table.rows);
  for (let at = 1; at < top.length; at++) {
    const cells = joinedHeadings(top[at - 1], top[at]);
    if (cells) return { ...table, rows: table.rows.toSpliced(at - 1, 2, { ...top[at], cells }) };
  }
  return undefined;
}

function countedMonth(text: string): number | undefined {
  const digits = /^X?(?:(2[2-5]\d{3})|((?:19|20)\d\d)(0[1-9]|1[0-2])(?:01)?)$/.exec(text);
  if (!digits) return undefined;
  return digits[1] ? Number(digits[1]) : monthCounter(Number(digits[2]), Number(digits[3]));
}

/** Months as headings that pass for numbers (`201501`, month counters), or that R has put an X before. */
export function datedHeadings(table: Table, { options }: Reading): Table | undefined {
  const [header] = table.rows;
  if (!header || header.cells.length <= FEWEST_MONTHS || findHeader(table.rows, options)?.certain) return undefined;
  const months = header.cells.map(countedMonth).filter((month) => month !== undefined);
  const isRun = months.length >= FEWEST_MONTHS && months.every((month, at) => month === months[0] + at);
  const cells = header.cells.map((heading) => {
    const month = isRun ? countedMonth(heading) : undefined;
    if (month !== undefined) return isoMonth(month);
    const bare = heading.slice(1);
    if (!heading.startsWith("X") || !isWrittenDate(bare)) return heading;
    return isNumber(bare) ? bare.replace(".", "-") : bare;
  });
  const changed = cells.filter((heading, column) => heading !== header.cells[column]).length;
  return changed < FEWEST_MONTHS ? undefined : { ...table, rows: table.rows.with(0, { ...header, cells }) };
}
