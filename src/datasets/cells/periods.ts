import { monthCounter } from "../../input/months.ts";
import { isWrittenDate, namedMonth, wholeNumber, withoutFlag, yearOf } from "./date-spelling.ts";
import { isNumber } from "./numbers.ts";

/** A `span` is any other run of months, such as a half year. */
export type Period = "month" | "quarter" | "year" | "span";

const ORDINALS = ["first", "second", "third", "fourth"];
const QUARTER =
  /(?<![a-z])(?:q|qtr\.?|quarter)[ -]?0?([1-4])(?!\d)|(?<!\d)([1-4])(?:st|nd|rd|th)? ?(?:q|qtr\.?|quarter)(?![a-z])|(first|second|third|fourth) (?:qtr\.?|quarter)/i;
const YEAR = /(?<!\d)(?:1[89]|20)\d\d(?!\d)/g;
const SUMMARY =
  /^((grand |sub)?totals?|sum|summe|gesamt|average|avg\.?|mean|count|ytd|year|(annual|ann\.?|yearly|year)( ?(av[a-z]*\.?|mean|total))?|m13|a01)[:.]?$/i;
const MONTH_RANGE = /^(?:(\d{4}) )?(\p{L}+)\.?(?: \d{4})? ?(?:[-–]|to) ?(\p{L}+)\.?(?: (\d{4}))?$/u;

/** Narrower than the years of a date, since industry codes have four digits too. */
export function plausibleYear(text: string): number | undefined {
  const year = yearOf(text);
  return year !== undefined && year >= 1800 && year < 2100 ? year : undefined;
}

/** The different years that a text mentions. */
export function yearsIn(text: string): number[] {
  return [...new Set(text.match(YEAR))].map(Number);
}

/** 1 to 4 for a text that mentions a quarter: `Q1`, `2015 Qtr 1`, `First quarter 2015`. */
export function quarterIn(text: string): number | undefined {
  const match = QUARTER.exec(text);
  return match ? Number(match[1] ?? match[2] ?? ORDINALS.indexOf(match[3].toLowerCase()) + 1) : undefined;
}

export function withoutYearsAndQuarters(text: string): string {
  return text.replace(YEAR, " ").replace(QUARTER, " ");
}

/** `Total`, `Annual average` and the like. */
export function isSummary(text: string): boolean {
  return SUMMARY.test(text);
}

/** The middle month of three, as in the rolling `Feb-Apr 2015` of a labour force survey. A year goes with the month beside it. */
export function middleMonth(text: string): number | undefined {
  const [, yearBefore, from, to, yearAfter] = MONTH_RANGE.exec(withoutFlag(text)) ?? [];
  const [first, last, year] = [from, to]
    .map((name) => name && namedMonth(name))
    .concat(Number(yearAfter ?? yearBefore));
  return first && last && year && (first + 1) % 12 === last - 1
    ? yearAfter
      ? monthCounter(year, last) - 1
      : monthCounter(year, first) + 1
    : undefined;
}

function longerPeriod(text: string): Period | undefined {
  const bare = withoutFlag(text);
  if (plausibleYear(bare)) return "year";
  const rest = bare.replace(YEAR, "").replace(/^[-/ :_,]+|[-/ :_,]+$/g, "");
  if (quarterIn(rest) && /^([-/ ']*\d\d|av[a-z]*)?$/i.test(rest.replace(QUARTER, "").trim())) return "quarter";
  if (rest !== bare && (isSummary(rest) || /^(fy|cy)$/i.test(rest))) return "year";
  if (/^([hs]0?[1-3]|half ?[12]|q0?5)$/i.test(rest)) return "span";
  const [, , from, to] = MONTH_RANGE.exec(bare) ?? [];
  if (!from || !namedMonth(from) || !namedMonth(to)) return undefined;
  return (middleMonth(bare) ?? 0) % 3 === 1 ? "quarter" : "span";
}

/** The length of time that a cell names, if it names one. A large whole number may be a month counter. */
export function periodOf(text: string): Period | undefined {
  if (text === "" || text.length > 60) return undefined;
  if (isWrittenDate(text) || Math.abs(wholeNumber(text) ?? 0) >= 10_000) return "month";
  const fiscal = /^(?:fy ?)?(\d{4})[-/–](\d\d|\d{4})$/i.exec(text);
  return fiscal && (Number(fiscal[1]) + 1) % 100 === Number(fiscal[2]) % 100 ? "year" : longerPeriod(text);
}

/** A date that could not be taken for a value. */
export function isDateText(text: string): boolean {
  return !isNumber(text) && isWrittenDate(text);
}
