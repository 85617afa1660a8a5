import type { DataRow } from "./body.ts";
import type { Role } from "./headings.ts";
import { invalid } from "./reading.ts";
import { cell } from "./table.ts";

/** Columns that identify a series, from the one that names it best. */
const NAMING_ROLES: (Role | undefined)[] = ["series", "code", "name", "title", undefined, "areaName", "area"];
export const MOST_IDENTIFIERS = 20;

export function isNamingRole(role: Role | undefined): boolean {
  return role !== undefined && NAMING_ROLES.includes(role);
}

/** How many different combinations of cells the columns have. */
export function distinct(rows: DataRow[], columns: number[], withTime = false): number {
  const keys = new Set<string>();
  for (const row of rows) keys.add(columns.reduce((key, at) => `${key}\n${cell(row, at)}`, withTime ? row.time : ""));
  return keys.size;
}

/** The column that names a series best, after as few others as it takes to keep different series apart. */
export function namingColumns(identifiers: number[], roles: (Role | undefined)[], rows: DataRow[]): number[] {
  if (identifiers.length < 2) return identifiers;
  if (identifiers.length > MOST_IDENTIFIERS) {
    throw invalid(
      `${identifiers.length} columns could name the series. Choose among them with the option series_column.`,
    );
  }
  const rank = (column: number): number =>
    NAMING_ROLES.indexOf(isNamingRole(roles[column]) ? roles[column] : undefined);
  const isConstant = new Map(
    identifiers.map((column) => [column, rows.every((row) => cell(row, column) === cell(rows[0], column))]),
  );
  const [main, ...rest] = identifiers.toSorted(
    (a, b) => rank(a) - rank(b) || Number(isConstant.get(a)) - Number(isConstant.get(b)),
  );
  // A title that was reworded over the years does not start a new series.
  const isRewording = (column: number): boolean => {
    if (roles[column] !== "title" && roles[column] !== "name") return false;
    const others = identifiers.filter((other) => other !== column);
    return distinct(rows, identifiers, true) === distinct(rows, others, true);
  };
  const candidates = rest.filter((column) => !isRewording(column));
  candidates.sort((a, b) => Number(roles[b] === "areaName") - Number(roles[a] === "areaName"));
  const seriesCount = distinct(rows, [main, ...candidates]);
  const qualifiers: number[] = [];
  while (distinct(rows, [...qualifiers, main]) < seriesCount) {
    const counts = candidates.map((column) => distinct(rows, [...qualifiers, column, main]));
    qualifiers.push(candidates[counts.indexOf(Math.max(...counts))]);
  }
  return [...qualifiers, main];
}
