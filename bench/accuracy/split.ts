import { SCORED_MONTHS } from "./cases.ts";

/** FNV-1a */
function hash(text: string): number {
  let bits = 0x811c9dc5;
  for (const byte of Buffer.from(text)) bits = Math.imul(bits ^ byte, 0x01000193);
  return bits >>> 8;
}

/** A quarter of the series, by a hash of the name. */
export function isSetAsideSeries(name: string): boolean {
  return hash(name) % 4 === 0;
}

/** The series that the forecasts' constants are fitted on. */
export function isDevelopmentSeries(name: string): boolean {
  return !isSetAsideSeries(name);
}

export const PERIOD_YEARS = 4;

/** The first year of the period that holds a base date: 2004, 2008 and so on. */
export function periodOf(baseDate: number): number {
  return PERIOD_YEARS * Math.floor(baseDate / (12 * PERIOD_YEARS));
}

/** Whether a case is scored on none of the months that the cases of a period are scored on. */
export function isClearOf(period: number, baseDate: number): boolean {
  return periodOf(baseDate + SCORED_MONTHS - 1) < period || periodOf(baseDate - SCORED_MONTHS + 1) > period;
}
