import { namedMonth } from "../cells/date-spelling.ts";
import { isTimeRole, roleOf } from "../cells/headings.ts";
import { periodOf, plausibleYear } from "../cells/periods.ts";
import { isAttributeLabel, isIdLabel, isMetadataLabel, isReleaseDetail, isUnit, labelOf } from "../cells/remarks.ts";
import { maxBy, range } from "../collections.ts";
import { checkLimit } from "../limits.ts";
import type { DatasetOptions } from "../options.ts";
import type { Sheet } from "../sheet.ts";
import { namedAxis } from "./named-axis.ts";
import { shortAxis } from "./row-per-series.ts";
import { datesRows, type TimeAxis, timeColumns } from "./time-axis.ts";

export interface Header {
  axis: TimeAxis;
  /** The headings name the time axis; it was not guessed from the cells below them. */
  certain: boolean;
  /** The row that names the columns. Missing where the table starts with its data. */
  row?: number;
  headings: string[];
  /** The other rows between the table before and this one's data: titles, groups of columns, units. */
  around: number[];
  bodyStart: number;
}

/** The Office for National Statistics puts a few hundred rows of years and quarters before the first month. */
const MOST_ROWS_SEARCHED = 600;
const MOST_HEADER_ROWS = 15;

function columnsOf(sheet: Sheet, row: number): number[] {
  return range(0, sheet.width(row));
}

function isUnitRow(sheet: Sheet, row: number): boolean {
  const cells = sheet.row(row).filter((text, column) => text !== "" && (column > 0 || isUnit(text)));
  return cells.length > 0 && cells.every(isUnit) && !periodOf(sheet.text(row, 0));
}

function isDated(sheet: Sheet, row: number, axis: TimeAxis): boolean {
  const text = sheet.text(row, timeColumns(axis)[0] ?? -1);
  return !!periodOf(text) || !!namedMonth(text);
}

/** Whether a row just below the headings says more about the columns, as a row of units does. */
function isSubheading(sheet: Sheet, row: number, axis: TimeAxis, corner: string): boolean {
  if (row >= sheet.rowCount || isDated(sheet, row, axis)) return false;
  const columns = axis.headings ? [...axis.headings.keys()] : columnsOf(sheet, row).slice(1);
  const kinds = columns.map((column) => sheet.kind(row, column));
  if (isUnitRow(sheet, row) || (datesRows(axis) ? isMetadataLabel : isAttributeLabel)(labelOf(sheet.row(row))))
    return true;
  if (kinds.some((kind) => kind !== "text" && kind !== "blank")) return false;
  // Eurostat heads the months with TIME, and puts the headings of the other columns on the next row.
  return (
    (kinds.includes("text") && sheet.row(row).slice(1).some(Boolean)) ||
    (!datesRows(axis) && isTimeRole(roleOf(corner)))
  );
}

/** Of several rows of headings, the one of ids, or else the one that tells most columns apart. */
function namingRow(sheet: Sheet, rows: number[], axis: TimeAxis, firstData: number): number | undefined {
  const columns = columnsOf(sheet, firstData).filter((column) => !timeColumns(axis).includes(column));
  const isReversed = timeColumns(axis).includes(sheet.width(firstData) - 1);
  const label = (row: number): string => (isReversed ? labelOf(sheet.row(row)) : sheet.text(row, 0));
  const candidates = rows
    .slice(-MOST_HEADER_ROWS)
    .filter((row) => sheet.width(row) > 1 && !isAttributeLabel(label(row)) && !isUnitRow(sheet, row))
    .reverse();
  const score = (row: number): number => {
    // A worksheet's row stops at its last value, so the first data row may be narrower than the table.
    const headed = sheet.origin.separator
      ? columns
      : columnsOf(sheet, row).filter((at) => !timeColumns(axis).includes(at));
    const ids = headed.map((column) => sheet.id(row, column)).filter((id) => id !== 0);
    return ids.length === 0 ? 0 : ids.length + new Set(ids).size / (ids.length + 1);
  };
  const best = maxBy(candidates, score);
  if (best === undefined || score(best) === 0) return undefined;
  return candidates.find((row) => isIdLabel(label(row)) && score(row) >= score(best)) ?? best;
}

function namedHeader(sheet: Sheet, from: number, named: number, axis: TimeAxis): Header {
  let bodyStart = Math.max(named, axis.yearRow ?? 0) + 1;
  const corner = (): string => (bodyStart === named + 1 ? sheet.text(named, 0) : "");
  while (bodyStart <= named + MOST_HEADER_ROWS && isSubheading(sheet, bodyStart, axis, corner())) bodyStart++;
  const all = range(from, bodyStart);
  // pandas and some agencies give the heading of the dates a row of its own, with at most units beside it.
  const others = sheet.row(named).filter((text, column) => text !== "" && !timeColumns(axis).includes(column));
  const namesNoColumn =
    !axis.headings && (others.length === 0 || (others.every(isUnit) && others.length + 1 < sheet.width(bodyStart)));
  const row = (namesNoColumn ? namingRow(sheet, all, axis, bodyStart) : undefined) ?? named;

  // A heading that is merged downwards, or the heading of a column of labels, may stand on a neighbouring row.
  const neighbours = [...(axis.yearRow === undefined ? [] : [axis.yearRow]), ...range(named + 1, bodyStart)];
  const headings = sheet.row(row).map((text, column) => {
    if (timeColumns(axis).includes(column)) return sheet.text(named, column);
    const isLabel = axis.headings && !axis.headings.has(column) && (text === "" || isTimeRole(roleOf(text)));
    if (!isLabel || datesRows(axis)) return text;
    return (
      neighbours.map((other) => sheet.text(other, column)).find((other) => other && !isTimeRole(roleOf(other))) ?? ""
    );
  });
  return {
    axis,
    certain: true,
    row,
    headings,
    around: all.filter((other) => other !== row && other !== axis.yearRow),
    bodyStart,
  };
}

/** Month counters and `201501` are numbers like any other, but for going up by one from row to row. */
function isCounting(sheet: Sheet, row: number, column: number): boolean {
  const text = sheet.text(row, column);
  return /^(2[2-5]\d{3}|(19|20)\d{4})$/.test(text) && Number(sheet.text(row + 1, column)) === Number(text) + 1;
}

/** Without a known heading, the data starts at a date that has a number beside it and another date below. */
function guessedAxis(sheet: Sheet, row: number): TimeAxis | undefined {
  const columns = columnsOf(sheet, row);
  const isWritten = (at: number): boolean => !sheet.isNumber(row, at) && !!periodOf(sheet.text(row, at));
  const date = columns.find(isWritten) ?? columns.find((at) => isCounting(sheet, row, at));
  const month = columns.find((at) => namedMonth(sheet.text(row, at)) && namedMonth(sheet.text(row + 1, at)));
  if (isReleaseDetail(labelOf(sheet.row(row)))) return undefined;
  if (!columns.some((at) => at !== date && sheet.isNumber(row, at))) return undefined;
  if (date !== undefined) {
    const next = sheet.text(row + 1, date);
    return row + 1 === sheet.rowCount || periodOf(next) || namedMonth(next) ? { date } : undefined;
  }
  if (month === undefined) return undefined;
  return plausibleYear(sheet.text(row, month - 1)) ? { year: month - 1, month } : { month, lacksYear: true };
}

function guessedHeader(sheet: Sheet, from: number, first: number, axis: TimeAxis): Header {
  const time = timeColumns(axis);
  const isFull = (row: number): boolean => row >= from && sheet.row(row).slice(1).some(Boolean);
  // A row that is like the data but for its date must not pass for the header.
  const isBadlyDated = (row: number): boolean =>
    isFull(row - 1) &&
    !isMetadataLabel(labelOf(sheet.row(row))) &&
    !isUnitRow(sheet, row) &&
    !sheet.followsBlankRow(row) &&
    columnsOf(sheet, first).every((at) =>
      time.includes(at) ? sheet.id(row, at) !== 0 : sheet.isNumber(first, at) === sheet.isNumber(row, at),
    );
  const isEarlierData = (row: number): boolean =>
    isDated(sheet, row, axis) &&
    (!axis.lacksYear || !!namedMonth(sheet.text(row, time[0]))) &&
    (sheet.width(row) > 1 || isFull(row - 1) || isDated(sheet, row - 1, axis)) &&
    !columnsOf(sheet, row).some((at) => sheet.kind(row, at) === "text" && sheet.isNumber(first, at));
  let bodyStart = first;
  while (bodyStart > from && (isEarlierData(bodyStart - 1) || isBadlyDated(bodyStart - 1))) bodyStart--;
  const above = range(from, bodyStart);
  const row = namingRow(sheet, above, axis, first);
  const headings = row === undefined ? sheet.row(first).map(() => "") : sheet.row(row);
  return { axis, certain: false, row, headings, around: above.filter((other) => other !== row), bodyStart };
}

/** The header of the first table that starts at or below row `from`. */
export function findHeader(sheet: Sheet, from: number, options: DatasetOptions): Header | undefined {
  const rows = range(from, Math.min(sheet.rowCount, from + MOST_ROWS_SEARCHED));
  let named: [row: number, axis: TimeAxis] | undefined;
  for (const row of rows) {
    checkLimit(sheet.width(row) - 1, "series", "columns");
    // A title such as "Period, monthly" can pass for a header, so the last candidate above the data wins.
    if (named && (named[1].headings || isDated(sheet, row, named[1]) || row > named[0] + MOST_HEADER_ROWS)) break;
    const axis = namedAxis(sheet, row, options);
    if (axis) named = [row, axis];
    const guessed = named || options.date_column ? undefined : guessedAxis(sheet, row);
    if (guessed) return guessedHeader(sheet, from, row, guessed);
  }
  if (named) return namedHeader(sheet, from, ...named);
  for (const row of options.date_column ? [] : rows.slice(0, MOST_HEADER_ROWS)) {
    const axis = shortAxis(sheet, row);
    if (axis) return namedHeader(sheet, from, row, axis);
  }
  return undefined;
}
