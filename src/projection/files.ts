import type { DatasetOptions } from "../datasets/options.ts";
import { parseMonth, parseNumber, readRows } from "../datasets/rows.ts";
import { invalid, RequestError } from "../input/errors.ts";
import { isoMonth } from "../input/months.ts";
import { quote } from "../input/wording.ts";
import { ADJUSTMENT_TYPES, type Adjustment, checkLimit, type HierarchyRow } from "./inputs.ts";

/** Titles and remarks may stand above the headings. */
const ROWS_SEARCHED = 20;

/** Columns that change no number, so that nothing can be misread with or without them. */
const LABEL_COLUMNS = ["note", "title", "grouping"];

type FileOptions = Pick<DatasetOptions, "encoding" | "decimal" | "date_order">;

interface FileRow<Column extends string> {
  /** Such as `Line 3`. */
  place: string;
  cells: Record<Column, string>;
}

/** The rows of the first sheet that has the first two of the columns. The others may be missing, and in any order. */
function readColumns<Column extends string>(
  bytes: Uint8Array,
  columns: readonly Column[],
  freeText: Column,
  options: FileOptions,
): FileRow<Column>[] {
  for (const { rows, unit } of readRows(bytes, options)) {
    const headingsOf = ({ cells }: (typeof rows)[number]): string[] => cells.map((cell) => cell.toLowerCase());
    const isHeader = (row: (typeof rows)[number]): boolean =>
      columns.slice(0, 2).every((column) => headingsOf(row).includes(column));
    const headerAt = rows.slice(0, ROWS_SEARCHED).findIndex(isHeader);
    if (headerAt < 0) continue;
    const headings = headingsOf(rows[headerAt]);
    // A column such as `end` may be meant as the one that is missing, and ignoring it would change the meaning.
    const missing = columns.filter((column) => !headings.includes(column) && !LABEL_COLUMNS.includes(column));
    const unknown = headings.find(
      (heading) => heading !== "" && !columns.includes(heading as Column) && !LABEL_COLUMNS.includes(heading),
    );
    if (missing.length > 0 && unknown !== undefined) {
      throw invalid(
        `The heading ${quote(unknown)} is unknown, and there is no ${missing.join(" or ")}. Rename that column, or add the missing ones, empty.`,
      );
    }
    const width = headings.findLastIndex((heading) => heading !== "") + 1;
    return rows.slice(headerAt + 1).flatMap(({ position, cells: all }) => {
      const place = `${unit === "line" ? "Line" : "Row"} ${position}`;
      const cells = Object.fromEntries(
        columns.map((column) => [column, all[headings.indexOf(column)] ?? ""]),
      ) as Record<Column, string>;
      const extra = unit === "line" ? all.slice(width).filter((cell) => cell !== "") : [];
      if (extra.length > 0 && headings[width - 1] !== freeText) {
        throw invalid(`${place} has more cells than there are headings. Put a text that holds a comma in quotes.`);
      }
      cells[freeText] = [cells[freeText], ...extra].join(", ");
      const isRemark = all[0]?.startsWith("#") && !cells[columns[1]];
      return isRemark || columns.every((column) => cells[column] === "") ? [] : [{ place, cells }];
    });
  }
  throw invalid(`No row has the headings ${columns[0]} and ${columns[1]}. Start with the row ${columns.join(",")}.`);
}

/** Reads `series,parent`, and optionally `title` and `grouping`, from CSV or Excel. Throws a `RequestError`. */
export function readHierarchyFile(bytes: Uint8Array, options: FileOptions = {}): HierarchyRow[] {
  const rows = readColumns(bytes, ["series", "parent", "title", "grouping"], "title", options);
  checkLimit(rows.length, "hierarchyRows", "rows in its hierarchy");
  return rows.map(({ place, cells: { series, parent, title, grouping } }) => {
    if (!series) throw invalid(`${place} names no series.`);
    return { series, ...(parent && { parent }), ...(title && { title }), ...(grouping && { grouping }) };
  });
}

function readMonth(text: string, place: string, options: FileOptions): string {
  let month: number | undefined;
  try {
    month = parseMonth(text, options);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
  }
  // A year alone could mean its first month or its last.
  if (month === undefined || /^\d{4}$/.test(text))
    throw invalid(`${place} has ${quote(text, 40)} for a month. Write it as 2015-06.`);
  return isoMonth(month);
}

/** Reads `series,type,month,until,value,note` from CSV or Excel. Throws a `RequestError`. */
export function readAdjustmentsFile(bytes: Uint8Array, options: FileOptions = {}): Adjustment[] {
  const rows = readColumns(bytes, ["series", "type", "month", "until", "value", "note"], "note", options);
  checkLimit(rows.length, "adjustments", "adjustments");
  const needsComma = ({ cells: { value } }: (typeof rows)[number]): boolean =>
    parseNumber(value) === undefined && parseNumber(value, "comma") !== undefined;
  const mark = options.decimal ?? (rows.some(needsComma) ? "comma" : "point");

  return rows.map(({ place, cells: { series, month, until, note, ...cells } }) => {
    if (!series) throw invalid(`${place} names no series.`);
    const type = ADJUSTMENT_TYPES.find((known) => known === cells.type.toLowerCase());
    if (!type)
      throw invalid(`${place} has the type ${quote(cells.type, 40)}. Use one of ${ADJUSTMENT_TYPES.join(", ")}.`);
    const value = cells.value === "" ? undefined : parseNumber(cells.value, mark);
    if (cells.value !== "" && !Number.isFinite(value))
      throw invalid(`${place} has ${quote(cells.value, 40)} for a value. Write a number.`);
    if (cells.value.endsWith("%") && type !== "growth")
      throw invalid(`${place} has a percentage, but a ${type} is in jobs.`);
    if (/^[-+]?\d{1,3}$/.test(cells.value) && /^\d{3}(\.\d+)?(,|$)/.test(note)) {
      throw invalid(
        `${place} seems to have a comma inside its value, ${cells.value},${note.slice(0, 3)}. Write the number without it.`,
      );
    }
    return {
      series,
      type,
      ...(month && { month: readMonth(month, place, options) }),
      ...(until && { until: readMonth(until, place, options) }),
      ...(value !== undefined && { value }),
      ...(note && { note }),
    };
  });
}
