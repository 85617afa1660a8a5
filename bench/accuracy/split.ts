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

/** Base dates in every fourth year: 2003, 2007 and so on. */
export function isSetAsideYear(baseDate: number): boolean {
  return Math.floor(baseDate / 12) % 4 === 3;
}

/** The cases that the forecasts' constants are fitted on. */
export function isDevelopment(outcome: string, baseDate: number): boolean {
  return !isSetAsideSeries(outcome) && !isSetAsideYear(baseDate);
}
