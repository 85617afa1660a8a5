import type { Segment } from "../segment.ts";

/** More than the month counter of the last year that a date may have. */
const MONTH_COUNTERS = 12 * 3_000;

/** Scratch space for comparing segments month by month. A month is taken if its stamp is the current one. */
export class MonthTable {
  private readonly stamps = new Int32Array(MONTH_COUNTERS);
  private readonly values = new Float64Array(MONTH_COUNTERS);
  private stamp = 1;

  clear(): void {
    this.stamp++;
  }

  /** Enters a segment's values, and calls back for each whose month is taken. Gives the number of new months. */
  add({ months, values }: Segment, onTaken?: (earlier: number, later: number) => void): number {
    let added = 0;
    for (let at = 0; at < months.length; at++) {
      const month = months[at];
      if (Number.isNaN(values[at])) continue;
      if (this.stamps[month] === this.stamp) onTaken?.(this.values[month], values[at]);
      else {
        this.stamps[month] = this.stamp;
        this.values[month] = values[at];
        added++;
      }
    }
    return added;
  }
}

export interface End {
  month: number;
  value: number;
}

/** A segment's earliest and latest value, if it has any. */
export function endsOf({ months, values }: Segment): [first: End, last: End] | undefined {
  let [first, last] = [-1, -1];
  for (let at = 0; at < months.length; at++) {
    if (Number.isNaN(values[at])) continue;
    if (first < 0 || months[at] < months[first]) first = at;
    if (last < 0 || months[at] > months[last]) last = at;
  }
  return first < 0
    ? undefined
    : [
        { month: months[first], value: values[first] },
        { month: months[last], value: values[last] },
      ];
}
