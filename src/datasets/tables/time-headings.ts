import { monthCounter } from "../../input/months.ts";
import { isWrittenDate, monthOfYear, namedMonth } from "../cells/date-spelling.ts";
import { headingKey } from "../cells/headings.ts";
import { isNumber } from "../cells/numbers.ts";
import { isDateText, periodOf, plausibleYear, yearsIn } from "../cells/periods.ts";
import { groupBy } from "../collections.ts";
import type { Sheet } from "../sheet.ts";
import type { TimeHeading } from "./time-axis.ts";

export type TimeHeadings = Map<number, TimeHeading>;

/** Fewer consecutive numbers could be codes. */
const FEWEST_COUNTED = 12;
const MONTH_OF_QUARTER = /^(?:emp[a-z]*)?(?:(?:month|mnth|mon|m)([123])|([123])(?:st|nd|rd)month)(?:emp[a-z]*)?$/;

function collect(cells: readonly string[], read: (text: string) => TimeHeading | undefined): TimeHeadings {
  const headings: TimeHeadings = new Map();
  for (const [column, text] of cells.entries()) {
    const heading = text === "" ? undefined : read(text);
    if (heading) headings.set(column, heading);
  }
  return headings;
}

/** `January Employment` or `emp_jan_2015`. A word can be a month's name by chance, so three months must share the rest. */
function measuredMonths(cells: readonly string[], withYear: boolean): TimeHeadings {
  const found = collect(cells, (text) => {
    const words = text.split(/[ _.,()-]+/).filter(Boolean);
    const [months, years] = [words.filter(namedMonth), words.filter(plausibleYear)];
    const measure = words.filter((word) => word !== months[0] && word !== years[0]).join(" ");
    if (months.length !== 1 || years.length !== Number(withYear) || !/^\D+$/.test(measure)) return undefined;
    return { months: monthCounter(Number(years[0] ?? 0), namedMonth(months[0]) as number), measure };
  });
  const shared = [...groupBy(found, ([, { measure }]) => measure).values()].filter(
    (group) => new Set(group.map(([, { months }]) => months)).size >= 3,
  );
  return new Map(shared.flat());
}

function inOrder(...all: TimeHeadings[]): TimeHeadings {
  return new Map(all.flatMap((headings) => [...headings]).sort(([a], [b]) => a - b));
}

/** Months without a year. Bare numbers could name series, so they count only as a full set. */
export function monthHeadings(cells: readonly string[]): TimeHeadings {
  const read = (text: string): TimeHeading | undefined => {
    const month = monthOfYear(text);
    return month ? { months: month - 1 } : undefined;
  };
  const all = collect(cells, read);
  if (new Set(Array.from(all.values(), ({ months }) => months)).size === 12 && all.size === 12) return all;
  return inOrder(
    measuredMonths(cells, false),
    collect(cells, (text) => (isNumber(text) ? undefined : read(text))),
  );
}

/** `month1_emplvl` to `month3_emplvl`, as the Quarterly Census of Employment and Wages has them. */
export function monthsOfQuarter(cells: readonly string[]): TimeHeadings | undefined {
  if (cells.some((text) => /^(month|mnth|mon|m)4/.test(headingKey(text)))) return undefined;
  const headings = collect(cells, (text) => {
    const nth = MONTH_OF_QUARTER.exec(headingKey(text));
    return nth ? { months: Number(nth[1] ?? nth[2]) - 1 } : undefined;
  });
  return new Set(Array.from(headings.values(), ({ months }) => months)).size === 3 ? headings : undefined;
}

/** R puts an X before a heading that starts with a digit. */
export function yearHeadings(cells: readonly string[]): TimeHeadings {
  return collect(cells, (text) => {
    const year = plausibleYear(text.replace(/^X/, ""));
    return year ? { months: 12 * year } : undefined;
  });
}

export function quarterHeadings(cells: readonly string[]): TimeHeadings {
  return collect(cells, (text) => (!isNumber(text) && periodOf(text) === "quarter" ? { months: 0 } : undefined));
}

export function isRun(headings: TimeHeadings, step: number): boolean {
  const counts = Array.from(headings.values(), ({ months }) => months);
  return [step, -step].some((by) => counts.every((count, at) => count === counts[0] + at * by));
}

/** `201501`, a month counter, or a spreadsheet's day number for the first or the last of a month. */
const COUNTED_MONTHS: ((text: string) => number | undefined)[] = [
  (text) => {
    const digits = /^X?((?:19|20)\d\d)(0[1-9]|1[0-2])(?:01)?$/.exec(text);
    return digits ? monthCounter(Number(digits[1]), Number(digits[2])) : undefined;
  },
  (text) => (/^X?2[2-5]\d{3}$/.test(text) ? Number(text.replace("X", "")) : undefined),
  (text) => {
    if (!/^[2-5]\d{4}$/.test(text)) return undefined;
    const [day, next] = [0, 1].map((later) => new Date(Date.UTC(1899, 11, 30 + Number(text) + later)));
    const isEdge = day.getUTCDate() === 1 || next.getUTCDate() === 1;
    return isEdge ? monthCounter(day.getUTCFullYear(), day.getUTCMonth() + 1) : undefined;
  },
];

/** Headings that give both the month and its year. */
export function dateHeadings(cells: readonly string[]): TimeHeadings {
  for (const monthOf of COUNTED_MONTHS) {
    const counted = collect(cells, (text) => {
      const months = monthOf(text);
      return months === undefined ? undefined : { months };
    });
    if (counted.size >= FEWEST_COUNTED && isRun(counted, 1)) return counted;
  }
  const written = collect(cells, (text) => {
    if (isDateText(text)) return { date: text, months: 0 };
    const bare = text.slice(1);
    return /^X\d/.test(text) && isWrittenDate(bare) ? { date: bare.replace(".", "-"), months: 0 } : undefined;
  });
  return inOrder(measuredMonths(cells, true), written);
}

/** Joins months with the years on another row, where each year is written over every month or only at its first. */
export function withYears(months: TimeHeadings, years: readonly string[]): TimeHeadings | undefined {
  const dated: TimeHeadings = new Map();
  const first = Math.min(...months.keys());
  let year: number | undefined;
  let written = 0;
  let previous: number | undefined;
  for (let column = first; column <= Math.max(...months.keys()); column++) {
    const text = years[column] ?? "";
    const [mentioned, another] = yearsIn(text);
    const heading = months.get(column);
    if (text !== "" && heading && (!mentioned || another || /\d{4}[-/]\d|^fy/i.test(text))) return undefined;
    // A year that goes on past December is fiscal, or is a title over several years' months.
    if (heading && (mentioned ?? year) === year && previous === 11 && heading.months === 0 && written !== 0)
      return undefined;
    if (mentioned && mentioned !== year) [year, written] = [mentioned, heading?.months ?? 0];
    if (!heading) continue;
    if (!year) return undefined;
    previous = heading.months;
    dated.set(column, { ...heading, months: 12 * year + heading.months });
  }
  return dated;
}

/** A heading that is merged across several columns, each with a heading of its own below, dates them all. */
export function spread(headings: TimeHeadings, sheet: Sheet, row: number): TimeHeadings {
  const all = new Map(headings);
  const hasSubheading = (column: number): boolean => sheet.kind(row + 1, column) === "text";
  for (const [first, heading] of headings) {
    if (!hasSubheading(first)) continue;
    for (let at = first + 1; sheet.id(row, at) === 0 && hasSubheading(at); at++) all.set(at, heading);
  }
  return inOrder(all);
}
