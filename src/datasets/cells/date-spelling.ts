import { fold } from "../words.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

export interface CalendarDate {
  /** Below 100 where the file leaves out the century. */
  year: number;
  month: number;
  day?: number;
}

let monthsByName: Map<string, number> | undefined;

/** 1 to 12 for a month's name or its abbreviation, in the main western European languages. */
export function namedMonth(text: string): number | undefined {
  if (!/^\p{L}{3,10}\.?$/u.test(text)) return undefined;
  if (!monthsByName) {
    monthsByName = new Map([["mrz", 3]]);
    for (const locale of ["pt", "nl", "it", "es", "fr", "de", "en"]) {
      for (const length of ["long", "short"] as const) {
        const format = new Intl.DateTimeFormat(locale, { month: length, timeZone: "UTC" });
        for (let index = 0; index < 12; index++) {
          monthsByName.set(fold(format.format(Date.UTC(2001, index, 15))).replace(".", ""), index + 1);
        }
      }
    }
  }
  return monthsByName.get(fold(text).replace(/\.$/, ""));
}

/** Marks of a preliminary or revised month, and references to footnotes. */
const FLAG =
  / ?([([]([pre]|prelim\w*\.?|provisional|revised|(note )?\d)[)\]]|\*+)$|(?<=\d) ?[pr]$| ([pr]|prelim\w*\.?|revised)$/i;

export function withoutFlag(text: string): string {
  return text.replace(FLAG, "");
}

/** 1 to 12 for `3`, `03`, `M03` or `March`. */
export function monthOfYear(text: string): number | undefined {
  const digits = /^m?(0?[1-9]|1[0-2])(?:[.,]0+)?$/i.exec(text)?.[1];
  return digits ? Number(digits) : namedMonth(withoutFlag(text));
}

export function yearOf(text: string): number | undefined {
  const digits = /^([12])[,. ]?(\d{3})(?:[.,]0+)?$/.exec(withoutFlag(text));
  return digits ? Number(digits[1] + digits[2]) : undefined;
}

/** A count such as a month counter, also as exports write it: `24012.0`, `24,012`, `2.4012E4`. */
export function wholeNumber(text: string): number | undefined {
  if (/^\d{2,3}[,. '’]\d{3}([.,]0+)?$/.test(text) && !/[.,]000$/.test(text.slice(6))) {
    return Number(text.replace(/^(\d+).(\d{3}).*/, "$1$2"));
  }
  if (!/^(-?\d+([.,]0+)?|\d[.,]\d+e\+?\d+)$/i.test(text)) return undefined;
  const value = Number(text.replace(",", "."));
  return Number.isInteger(value) ? value : undefined;
}

const TIME =
  /[t ](\d{1,2}):(\d{2})(?::\d{2}(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(z|utc|gmt|[a-z]{1,3}t|[-+]\d{2}(?::?\d{2})?)?$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /;

/** Every way to read a written date. All orders agree on `2024-02-01`; on `01/02/2024` they do not. */
export function readingsOf(text: string): Partial<Record<DateOrder, CalendarDate>> {
  if (text.length > 60 || !/\d/.test(text)) return {};
  const parts = fold(withoutFlag(text))
    .replace(/^'/, "")
    .replace(TIME, "")
    .replace(WEEKDAY, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b| (de|of)(?= )/g, "")
    .replace(/^(\d{4})[- ]?m(?=\d)/, "$1-")
    .replace(/^((?:1[89]|2[01])\d\d)(\d\d)(\d\d)?(\.0+)?$/, "$1-$2-$3")
    .replace(/[年月日]/g, "-")
    .split(/[-–‑/.,_ '’]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/)
    .filter((part) => part !== "");
  const [a, b, c] = parts;
  if (parts.length === 2) {
    const named = namedMonth(a) !== undefined || namedMonth(b) !== undefined;
    // Two short numbers with a point between them are far more likely a value than a date.
    if (!named && a.length < 4 && b.length < 4 && !/^\d\d?[/-]\d\d$/.test(text)) return {};
    const monthFirst = calendarDate(b, a);
    const yearFirst = calendarDate(a, b);
    const only = monthFirst && yearFirst ? undefined : (monthFirst ?? yearFirst);
    if (named || a.length === 4 || b.length === 4) return { dmy: only, mdy: only, ymd: only };
    return { dmy: monthFirst, mdy: monthFirst, ymd: yearFirst };
  }
  if (parts.length !== 3) return {};
  const readings = { dmy: calendarDate(c, b, a), mdy: calendarDate(c, a, b), ymd: calendarDate(a, b, c) };
  const named = parts.some((part) => namedMonth(part) !== undefined);
  const certain = a.length === 4 ? readings.ymd : named ? (readings.mdy ?? (c.length === 4 && readings.dmy)) : false;
  return certain ? { dmy: certain, mdy: certain, ymd: certain } : readings;
}

function calendarDate(yearText: string, monthText: string, dayText?: string): CalendarDate | undefined {
  const month = /^\d\d?$/.test(monthText) ? monthOfYear(monthText) : namedMonth(monthText);
  if (month === undefined || !/^([12]\d)?\d\d$/.test(yearText)) return undefined;
  const year = Number(yearText);
  if (dayText === undefined) return { year, month };
  const day = /^\d\d?$/.test(dayText) ? Number(dayText) : 0;
  return day >= 1 && day <= daysIn(year, month) ? { year, month, day } : undefined;
}

export function daysIn(year: number, month: number): number {
  return new Date(Date.UTC(year < 100 ? 2000 + year : year, month, 0)).getUTCDate();
}

/** Whether this is a UTC time that is midnight somewhere east of Greenwich, as in `2014-12-31T23:00:00Z`. */
export function isEasternMidnight(text: string): boolean {
  const time = TIME.exec(text.toLowerCase());
  return !!time && /^(z|utc|gmt|\+00.*)$/.test(time[3] ?? "") && Number(time[1]) > 12 && Number(time[2]) % 15 === 0;
}

export function isWrittenDate(text: string): boolean {
  return Object.values(readingsOf(text)).some((date) => date !== undefined);
}
