import { invalid } from "../../input/errors.ts";
import { quarterIn, yearsIn } from "../cells/periods.ts";
import { isAttributeLabel, isFootnote, isReleaseDetail, isUnit } from "../cells/remarks.ts";
import { ambiguous, choicesOf } from "../errors.ts";
import type { Reading } from "../reading.ts";
import type { Sheet } from "../sheet.ts";
import { quote } from "../words.ts";
import type { WithoutMarks } from "./footnote-marks.ts";
import type { TimeAxis } from "./time-axis.ts";

const MOST_TITLES = 15;
const LONGEST_TITLE = 300;
/** A year in one of these is not the year of the data. */
const OTHER_YEAR =
  /\d{4} ?= ?100|(naics|sic|nace) ?\(?\d{4}|\d{4} (naics|benchmark|dollars|census)|(benchmark(ed)?|released?|published|updated|revised|as of|run date)\b\D{0,20}(\d\d?\D{1,12}){0,2}\d{4}/gi;
const YEAR_SPAN = /\d{4} ?[-–/] ?(\d\d|\d{4})\b(?![-/])|\bfy ?\d|fiscal/i;

/** The rows' texts, top to bottom. A row of two cells reads `Area: Honolulu`. Footnotes and rows of numbers give none. */
export function titleLines(sheet: Sheet, rows: number[], withoutMarks: WithoutMarks): string[] {
  const numbersIn = (row: number): number => sheet.cellsOf(row).filter((cell) => sheet.isNumberIn(cell)).length;
  return rows
    .slice(rows.findLastIndex((row) => numbersIn(row) > 2 && !isReleaseDetail(sheet.text(row, 0))) + 1)
    .slice(-MOST_TITLES)
    .filter((row) => !isFootnote(sheet.filled(row).join(" ")))
    .map((row) => {
      const cells = withoutMarks([...new Set(sheet.filled(row))]);
      if (sheet.origin.separator === " ") return sheet.filled(row).join(" ");
      return cells.length === 2 ? `${cells[0].replace(/ ?:$/, "")}: ${cells[1]}` : cells.join(", ").replace(":,", ":");
    })
    .filter((line) => !isAttributeLabel(line))
    .map((line) => line.slice(0, LONGEST_TITLE));
}

/** A later table or section repeats only the lowest titles, those that change. The ones above them still hold. */
export function inherit(earlier: string[], own: string[]): string[] {
  return [...earlier.slice(0, Math.max(0, earlier.length - own.length)), ...own];
}

export function splitUnits(lines: string[]): { unit?: string; titles: string[] } {
  return { unit: lines.findLast(isUnit), titles: lines.filter((line) => !isUnit(line)) };
}

/** `["Area", "Honolulu"]` for `Area: Honolulu`. */
export function keyAndValue(line: string): [key: string, value: string] | undefined {
  const parts = /^([^:]{1,60}?) ?:(?: |(?=\D))(.+)$/.exec(line);
  return parts ? [parts[1], parts[2].trim()] : undefined;
}

/** The id in a title such as `Series Id: CES0000000001`. */
export function titledId(lines: string[]): string | undefined {
  return lines.map((line) => /^series id:? ?(\S+)$/i.exec(line)?.[1]).findLast(Boolean);
}

/** The years of the nearest group of texts that names any. More than one leaves the year open. */
function nearestYears(groups: string[][]): { years: number[]; text: string } {
  for (const group of groups) {
    const texts = group.map((text) => text.replace(OTHER_YEAR, "")).filter((text) => yearsIn(text).length > 0);
    // Under a title for 2014-2016, a table's own title may say 2015.
    const single = texts.filter((text) => !YEAR_SPAN.test(text) && yearsIn(text).length === 1);
    if (single.length > 0) return { years: [...new Set(single.flatMap(yearsIn))], text: single[0] };
  }
  return { years: [], text: "" };
}

/** The share of the month counter that only titles give. `groups` are the texts that may tell, the nearest first. */
export function monthsFromTitles(axis: TimeAxis, groups: string[][], place: string, reading: Reading): number {
  let months = 0;
  if (axis.lacksQuarter) {
    const quarter = groups.flat().map(quarterIn).find(Boolean);
    if (!quarter)
      throw invalid(
        `The table in ${place} has months 1 to 3, but no title or column says of which quarter. Add a column "quarter".`,
      );
    months += 3 * (quarter - 1);
  }
  if (!axis.lacksYear) return months;
  if (reading.options.year) return months + 12 * Number(reading.options.year);
  const { years, text } = nearestYears(groups);
  if (years.length !== 1) {
    const titles = years.length === 0 ? "no title gives it" : `its titles give ${years.join(" and ")}`;
    throw ambiguous(
      `The table in ${place} has months without a year, and ${titles}. Add a column "year", or set the option year.`,
      {
        text: `Which year is the table in ${place} for?`,
        option: "year",
        choices: choicesOf(years.map(String)),
      },
    );
  }
  reading.note(`The months in ${place} have no year, so ${years[0]} was taken from ${quote(text)}.`, "year");
  return months + 12 * years[0];
}
