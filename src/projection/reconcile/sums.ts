/** A family as positions in the list of series: the parent, and then its children. */
export type Members = readonly number[];

/** Lists of integers, end to end: list `k` is `items` from `start[k]` up to `start[k + 1]`. */
export interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** The sums that must hold, as the sparse matrix C of `C x = 0`: +1 for a family's parent and -1 for its children. */
export interface Sums {
  readonly seriesCount: number;
  /** From the top down: those that a series belongs to come before those that it heads. */
  readonly families: readonly Members[];
  readonly members: Lists;
  /** The families in which each series is the parent or a child. */
  readonly familiesOf: Lists;
  /** The series' entry of C, for each item of `familiesOf`. */
  readonly signs: Int8Array;
}

export function packLists(lists: readonly ArrayLike<number>[]): Lists {
  const start = new Int32Array(lists.length + 1);
  for (let k = 0; k < lists.length; k++) start[k + 1] = start[k] + lists[k].length;
  const items = new Int32Array(start[lists.length]);
  for (let k = 0; k < lists.length; k++) items.set(lists[k], start[k]);
  return { start, items };
}

/** For each series, the most steps down to it from a series that has no parent. The families must have no cycle. */
export function depthsOf(seriesCount: number, families: readonly Members[]): Int32Array {
  const depths = new Int32Array(seriesCount);
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const members of families) {
      for (let at = 1; at < members.length; at++) {
        if (depths[members[at]] > depths[members[0]]) continue;
        depths[members[at]] = depths[members[0]] + 1;
        isSettled = false;
      }
    }
  }
  return depths;
}

export function buildSums(seriesCount: number, unordered: readonly Members[]): Sums {
  const depths = depthsOf(seriesCount, unordered);
  const families = unordered.toSorted((a, b) => depths[a[0]] - depths[b[0]]);
  const familiesOf: number[][] = Array.from({ length: seriesCount }, () => []);
  families.forEach((members, family) => {
    for (const series of members) familiesOf[series].push(family);
  });
  const signs = familiesOf.flatMap((own, series) => own.map((family) => (families[family][0] === series ? 1 : -1)));
  return {
    seriesCount,
    families,
    members: packLists(families),
    familiesOf: packLists(familiesOf),
    signs: Int8Array.from(signs),
  };
}

/** The families in which a series is the parent or a child. */
export function familiesAround({ familiesOf: { start, items }, families }: Sums, series: number): Members[] {
  return Array.from(items.subarray(start[series], start[series + 1]), (family) => families[family]);
}

/** Writes each family's parent less its children into `residuals`, and gives the largest in size. */
export function measureResiduals({ members }: Sums, values: Float64Array, residuals: Float64Array): number {
  const { start, items } = members;
  let largest = 0;
  for (let family = 0; family < residuals.length; family++) {
    let residual = values[items[start[family]]];
    for (let at = start[family] + 1, end = start[family + 1]; at < end; at++) residual -= values[items[at]];
    residuals[family] = residual;
    largest = Math.max(largest, Math.abs(residual));
  }
  return largest;
}
