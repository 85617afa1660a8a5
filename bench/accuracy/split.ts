import { areaOf, SCORED_MONTHS } from "./cases.ts";

export const FOLDS = 3;

/** The first two digits of an industry's code, or the whole name if it has none. */
function sectorOf(name: string): string {
  return /\d\d/.exec(name.slice(areaOf(name).length))?.[0] ?? name;
}

/** Deals a dataset's series into folds: by whole areas, or by whole sectors where the areas are too few. */
export function dealFolds(names: readonly string[]): Map<string, number> {
  const groupOf = new Set(names.map(areaOf)).size >= FOLDS ? areaOf : sectorOf;
  const groups = [...new Set(names.map(groupOf))].sort();
  return new Map(names.map((name) => [name, groups.indexOf(groupOf(name)) % FOLDS]));
}

export const PERIOD_YEARS = 6;

/** The first year of the period that holds a base date: 2004, 2010 and so on. */
export function periodOf(baseDate: number): number {
  return PERIOD_YEARS * Math.floor(baseDate / (12 * PERIOD_YEARS));
}

/** Whether a case is scored on none of the months that the cases of a period are scored on. */
export function isClearOf(period: number, baseDate: number): boolean {
  return periodOf(baseDate + SCORED_MONTHS - 1) < period || periodOf(baseDate - SCORED_MONTHS + 1) > period;
}
