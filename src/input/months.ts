export const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** `month` runs from 1 to 12. */
export function monthCounter(year: number, month: number): number {
  return year * 12 + month - 1;
}

function yearAndIndex(counter: number): [year: number, index: number] {
  const year = Math.floor(counter / 12);
  return [year, counter - year * 12];
}

/** `Jan 2015` */
export function monthName(counter: number): string {
  const [year, index] = yearAndIndex(counter);
  return `${MONTH_NAMES[index]} ${year}`;
}

/** `2015-01` */
export function isoMonth(counter: number): string {
  const [year, index] = yearAndIndex(counter);
  return `${year}-${String(index + 1).padStart(2, "0")}`;
}

/** `24180 (Jan 2015)`, as warnings and errors write a month. */
export function describeMonth(counter: number): string {
  return `${counter} (${monthName(counter)})`;
}

/** `2015-01`, as a request may write a month. */
export const ISO_MONTH = /^(\d{4})-(0[1-9]|1[0-2])$/;

/** The counter of a month written as `2015-01` or as its counter. */
export function parseMonth(text: string): number | undefined {
  const trimmed = text.trim();
  const match = ISO_MONTH.exec(trimmed);
  if (match) return monthCounter(Number(match[1]), Number(match[2]));
  return /^\d{1,15}$/.test(trimmed) ? Number(trimmed) : undefined;
}

/** How an error tells the caller to write a month. */
export const MONTH_FORMS = 'a month such as "2015-01", or its counter, the integer year * 12 + month - 1';
