import { invalid } from "../../input/errors.ts";
import { monthCounter, monthName } from "../../input/months.ts";
import { ambiguous } from "../errors.ts";
import type { Reading } from "../reading.ts";
import {
  type CalendarDate,
  type DateOrder,
  daysIn,
  isEasternMidnight,
  readingsOf,
  wholeNumber,
} from "./date-spelling.ts";
import { periodOf } from "./periods.ts";

export interface Moment {
  month: number;
  day?: number;
}

type Dates = Map<string, CalendarDate>;
type Cite = (text: string) => string;

const FIRST_YEAR = 1800;
const LAST_YEAR = 2299;
const DAY_MS = 86_400_000;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/**
 * Reads all of a table's dates together, since one date alone often does not say how it is meant. `cite` quotes a
 * date with its place, and `counters` says that the table's heading calls them month counters.
 */
export function resolveDates(
  texts: Iterable<string>,
  cite: Cite,
  reading: Reading,
  counters = false,
): Map<string, Moment> {
  const counts: string[] = [];
  const written: string[] = [];
  for (const text of texts) {
    const isCount = wholeNumber(text) !== undefined && !readingsOf(text).ymd;
    (isCount ? counts : written).push(text);
  }
  const dates = new Map([...readCounts(counts, counters, cite, reading), ...readWritten(written, cite, reading)]);
  addCenturies(dates, cite, reading);

  const moments = new Map<string, Moment>();
  for (const [text, { year, month, day }] of dates) {
    if (!(year >= FIRST_YEAR && year <= LAST_YEAR)) throw notAMonth(text, cite);
    moments.set(text, { month: monthCounter(year, month), day });
  }
  const shifted = [...dates].filter(
    ([text, date]) => isEasternMidnight(text) && date.day === daysIn(date.year, date.month),
  );
  for (const [text, { year, month }] of shifted) moments.set(text, { month: monthCounter(year, month) + 1, day: 1 });
  if (shifted.length > 0) {
    reading.note(`${cite(shifted[0][0])} was read as local midnight on the first of the next month.`, "midnight");
  }
  return moments;
}

function notAMonth(text: string, cite: Cite): Error {
  const period = periodOf(text);
  if (period === "quarter")
    return invalid(`${cite(text)} is a quarter, so the data is quarterly. The models need monthly data.`);
  if (period === "year")
    return invalid(`${cite(text)} is a year, so the data is annual. The models need monthly data.`);
  return invalid(
    `${cite(text)} is not a date or a month counter between the years ${FIRST_YEAR} and ${LAST_YEAR}. ` +
      "Write it like 2015-01, or as year * 12 + month - 1.",
  );
}

function fromTimestamp(milliseconds: number): CalendarDate {
  // The nearest midnight, since the file's time zone is not known.
  const date = new Date(Math.round(milliseconds / DAY_MS) * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Month counters, spreadsheet day numbers, or Unix times in seconds or milliseconds. */
function readCounts(texts: string[], counters: boolean, cite: Cite, reading: Reading): Dates {
  const readAll = (read: (count: number) => CalendarDate): Dates =>
    new Map(texts.map((text) => [text, read(wholeNumber(text) as number)]));
  const asCounters = readAll((count) => ({ year: Math.floor(count / 12), month: (count % 12) + 1 }));
  if (counters || texts.length < 2) return asCounters;

  const others: [kind: string, read: (count: number) => CalendarDate][] = [
    ["a spreadsheet's day number", (count) => fromTimestamp(SPREADSHEET_EPOCH + count * DAY_MS)],
    ["Unix time in seconds", (count) => fromTimestamp(count * 1000)],
    ["Unix time in milliseconds", fromTimestamp],
  ];
  for (const [kind, read] of others) {
    const dates = readAll(read);
    const all = [...dates.values()];
    const regular =
      all.every(({ day }) => day === all[0].day) || all.every(({ year, month, day }) => day === daysIn(year, month));
    if (regular && isMonthly(dates) && new Set(all.map(toMonth)).size > 1) {
      reading.note(`${cite(texts[0])} was read as ${kind}: ${monthName(toMonth(all[0]))}.`, kind);
      return dates;
    }
  }
  return asCounters;
}

function toMonth({ year, month }: CalendarDate): number {
  return monthCounter(year, month);
}

/** No month has two different days. */
function isMonthly(dates: Dates): boolean {
  const all = [...dates.values()];
  return new Set(all.map(toMonth)).size === new Set(all.map((date) => toMonth(date) * 32 + (date.day ?? 0))).size;
}

function readWritten(texts: string[], cite: Cite, reading: Reading): Dates {
  const { options } = reading;
  // Taken for a number, 2015.10 loses its last zero, while January stays 2015.01.
  const lostZeros = texts.some((text) => /^\d{4}[.,]0\d$/.test(text));
  const candidates = new Map<DateOrder, Dates>(
    (options.date_order ? [options.date_order] : (["mdy", "dmy", "ymd"] as const)).map((order) => [order, new Map()]),
  );
  for (const text of texts) {
    const readings = readingsOf(lostZeros && /^\d{4}[.,]1$/.test(text) ? `${text}0` : text);
    if (!Object.values(readings).some(Boolean)) throw notAMonth(text, cite);
    for (const [order, dates] of candidates) {
      const date = readings[order];
      if (date) dates.set(text, date);
      else if (candidates.size > 1) candidates.delete(order);
      else {
        const source = options.date_order ? "that the option date_order sets" : "of the dates before it";
        throw invalid(`${cite(text)} does not fit the order ${order} ${source}. Write all dates in one order.`);
      }
    }
  }

  // Read the wrong way round, the first days of twelve months are twelve days of January.
  const monthly = [...candidates].filter(([, dates]) => isMonthly(dates));
  const [[order, dates], ...rivals] = monthly.length > 0 ? monthly : candidates;
  const asDays = [...candidates].find(
    ([, other]) => !isMonthly(other) && new Set([...other.values()].map(toMonth)).size === 1,
  );
  if (asDays && monthly.length > 0) {
    reading.note(
      `Dates such as ${cite(texts[1])} were read as ${order}. As ${asDays[0]} they would be days of one month.`,
      "date order",
    );
  }
  for (const [rivalOrder, rival] of rivals) {
    for (const [text, date] of dates) {
      const other = rival.get(text) as CalendarDate;
      if (toMonth(other) === toMonth(date)) continue;
      const choices = [[order, dates] as const, ...rivals].map(([value, read]) => ({
        value,
        label: monthName(toMonth((withCenturies(read).get(text) ?? read.get(text)) as CalendarDate)),
      }));
      const [first, second] = new Set(choices.map(({ label }) => label));
      throw ambiguous(
        `${cite(text)} can be in ${first} or in ${second}. ` +
          `Set the option date_order to ${order} or to ${rivalOrder}.`,
        { text: `Which month is ${cite(text)} in?`, option: "date_order", choices },
      );
    }
  }
  return dates;
}

/** The dates with two-digit years, in full. They are taken as one run, broken at its widest gap, that ends between 1950 and 2049. */
function withCenturies(dates: Dates): Dates {
  const short = [...dates].filter(([text, { year }]) => year >= 0 && year < 100 && wholeNumber(text) === undefined);
  const years = [...new Set(short.map(([, { year }]) => year))].sort((a, b) => a - b);
  const gaps = years.map((year, index) => (years[index + 1] ?? years[0] + 100) - year);
  const last = years[gaps.lastIndexOf(Math.max(...gaps))];
  const lastYear = last + (last < 50 ? 2000 : 1900);
  return new Map(short.map(([text, date]) => [text, { ...date, year: lastYear - ((last - date.year + 100) % 100) }]));
}

function addCenturies(dates: Dates, cite: Cite, reading: Reading): void {
  const completed = withCenturies(dates);
  if (completed.size === 0) return;
  for (const [text, date] of completed) dates.set(text, date);
  const [text] = completed.keys();
  reading.note(
    `Years have two digits: ${cite(text)} was read as ${monthName(toMonth(dates.get(text) as CalendarDate))}.`,
    "century",
  );
}
