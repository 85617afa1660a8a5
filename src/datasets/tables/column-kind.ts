import { isWrittenDate } from "../cells/date-spelling.ts";
import { isCodeHeading, isDimension, isFlagHeading, isNamingRole, isTimeRole, roleOf } from "../cells/headings.ts";
import { range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";
import { type Profile, profileOf } from "./column-profile.ts";
import { type Grouping, groupCount, idsOf, isWrittenOnce } from "./grouping.ts";

/** A `minor` column holds a code that describes a series, and names it only if nothing else does. */
export type ColumnKind = "label" | "minor" | "numbers" | "other";

export interface Data {
  sheet: Sheet;
  rows: number[];
  /** Rows with the same time in the same section. */
  byTime: Grouping;
  /** Several rows have one time, so that something must tell them apart. */
  stacked: boolean;
}

const INDEX_HEADING = /^(index|level_0|X(\.\d)?|\.{3}1)$/;
const REVISION = /^([([]?[prf][)\]]?|prelim(inary|\.)?|provisional|final|revised)$/i;
const MARK = /^([([]?[a-z]{1,3}[)\]]?|\*+)$/i;

/** What a column holds, by its heading and its cells alone. */
export function columnKind(data: Data, column: number, heading: string, monthsAcross: boolean): ColumnKind {
  const { sheet, rows, stacked } = data;
  const role = roleOf(heading);
  const profile = profileOf(sheet, rows, column);
  const { counts, present, examples, isNumeric, isConstant } = profile;
  if ((heading === "" && present === 0) || isRowNumber(data, column, heading)) return "other";
  if (isTimeRole(role) || isFlagHeading(heading) || (monthsAcross && role === "summary")) return "other";
  if (role === undefined && present > 0 && !isDimension(heading) && holdsFlags(data, column, profile)) return "other";
  const numbers =
    role === "value" || isNumeric || (!stacked && !isConstant && 2 * (counts.number + counts.graded) >= present);
  if (isNamingRole(role) && present > 0 && (!numbers || stacked || (isConstant && role !== "area"))) return "label";
  const describes = isCodeHeading(heading) || (monthsAcross && isDimension(heading));
  if (numbers) return present > 0 && describes && (stacked || isConstant) ? "minor" : "numbers";
  if (examples.every(isWrittenDate) || !(stacked || isConstant)) return "other";
  const isRowId =
    groupCount(data.byTime) >= 3 && examples.length > 10 && new Set(idsOf(sheet, rows, column)).size === rows.length;
  return isRowId ? "other" : "label";
}

/** Flags are words such as `provisional`, or a few letters that only some rows have. */
function holdsFlags({ sheet, rows }: Data, column: number, { counts, examples }: Profile): boolean {
  if (examples.every((text) => REVISION.test(text))) return true;
  if (counts.blank === 0 || !examples.every((text) => MARK.test(text))) return false;
  return column > 0 && (sheet.isNumber(rows[0], column - 1) || !isWrittenOnce(idsOf(sheet, rows, column)));
}

export function isWhole({ sheet, rows }: Data, column: number): boolean {
  return rows.every((row) => /^\d+$/.test(sheet.text(row, column)));
}

/** The index that pandas and R write, also after tables were joined or the file was read and written again. */
function isRowNumber(data: Data, column: number, heading: string): boolean {
  const { sheet, rows, byTime } = data;
  const isBare = heading === "" && column === 0;
  if ((!isBare && !INDEX_HEADING.test(heading)) || !isWhole(data, column)) return false;
  // Where each row is a series, a first column of different numbers holds their codes.
  if (isBare && groupCount(byTime) > 1 && new Set(idsOf(sheet, rows, 0)).size === rows.length) return true;
  const numberAt = (at: number): number => Number(sheet.text(rows[at], column));
  const steps = range(1, rows.length).filter((at) => numberAt(at) === numberAt(at - 1) + 1);
  const countsWithinMonth = isBare && groupCount(byTime) > 1 && steps.some((at) => byTime[at] === byTime[0]);
  return numberAt(0) <= 1 && steps.length >= 0.8 * (rows.length - 1) && !countsWithinMonth;
}
