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
