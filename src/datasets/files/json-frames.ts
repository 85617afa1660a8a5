import { isTimeRole, roleOf } from "../cells/headings.ts";
import { checkLimit } from "../limits.ts";

type Fields = Record<string, unknown>;

/** `to_json(orient="split")`: the headings, the index and the rows apart. */
function splitFrame({ columns, index, data }: Fields): unknown[][] | undefined {
  if (!Array.isArray(columns) || !Array.isArray(data) || !data.every(Array.isArray)) return undefined;
  const hasOwnDates = columns.some((heading) => isTimeRole(roleOf(String(heading))));
  if (hasOwnDates || !Array.isArray(index) || index.length !== data.length) return [columns, ...data];
  return [["date", ...columns], ...data.map((row, at) => [index[at], ...row])];
}

/** `to_json()` of a frame with a date column: each column maps row numbers to cells. */
function columnFrame(fields: Fields): unknown[][] | undefined {
  const headings = Object.keys(fields);
  if (headings.length < 2 || !headings.some((heading) => isTimeRole(roleOf(heading)))) return undefined;
  const columns = Object.values(fields) as Fields[];
  if (!columns.every((column) => typeof column === "object" && column && !Array.isArray(column))) return undefined;
  const index = Object.keys(columns[0]);
  checkLimit(index.length * columns.length, "cells");
  const isAligned = (column: Fields): boolean =>
    Object.keys(column).length === index.length && index.every((key) => /^\d+$/.test(key) && key in column);
  if (!columns.every(isAligned)) return undefined;
  return [headings, ...index.map((key) => columns.map((column) => column[key]))];
}

/** The header and rows of a data frame as pandas writes it, if the object is one. */
export function frameRows(fields: Fields): unknown[][] | undefined {
  return splitFrame(fields) ?? columnFrame(fields);
}
