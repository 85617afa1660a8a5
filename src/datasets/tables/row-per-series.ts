import { roleOf } from "../cells/headings.ts";
import { isDateText, plausibleYear } from "../cells/periods.ts";
import { isReleaseDetail, labelOf } from "../cells/remarks.ts";
import { range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";
import { Candidate } from "./candidate.ts";
import type { TimeAxis } from "./time-axis.ts";
import {
  dateHeadings,
  isRun,
  monthHeadings,
  quarterHeadings,
  spread,
  type TimeHeadings,
  withYears,
  yearHeadings,
} from "./time-headings.ts";

/** Values can look like years, but then a label stands before them, and not a heading. */
export function isYearRow(sheet: Sheet, row: number, months: TimeHeadings): boolean {
  const years = [...months.keys()].map((column) => sheet.text(row, column)).filter((text) => text !== "");
  const labels = sheet.row(row).slice(0, Math.min(...months.keys()));
  return years.length > 0 && years.every(plausibleYear) && labels.every((text) => text === "" || roleOf(text));
}

/** The axis of a table with a row a series, under at least `fewest` headings that are times. */
export function rowPerSeries(candidate: Candidate, fewest: number): TimeAxis | undefined {
  const { sheet, row, cells } = candidate;
  if (isReleaseDetail(labelOf(cells))) return undefined;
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

/** One or two months as headings, as in a monthly release. A title can look the same, so this is the last resort. */
export function shortAxis(sheet: Sheet, row: number): TimeAxis | undefined {
  const axis = sheet.width(row) > 1 ? rowPerSeries(new Candidate(sheet, row), 1) : undefined;
  const hasValues = [...(axis?.headings?.keys() ?? [])].some((column) => column > 0 && sheet.isNumber(row + 1, column));
  return hasValues ? axis : undefined;
}
