import type { Sheet } from "../sheet.ts";

/** Sorts a table's data rows into groups. A grouping has a group's number for each row, counted from 0. */
export type Grouping = Int32Array;

export function idsOf(sheet: Sheet, rows: readonly number[], column: number): Int32Array {
  const ids = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) ids[at] = sheet.id(rows[at], column);
  return ids;
}

/** Ids and groups stay below this, so that a pair of them fits one number. */
const PAIR = 2 ** 26;

/** Rows are in one group if they agree in all of the columns. Groups are numbered in the order of their first rows. */
export function groupRows(columns: readonly ArrayLike<number>[], length: number): Grouping {
  const groups = new Int32Array(length);
  for (const ids of columns) {
    const numbers = new Map<number, number>();
    let [lastPair, lastGroup] = [-1, 0];
    for (let at = 0; at < length; at++) {
      const pair = groups[at] * PAIR + ids[at];
      if (pair !== lastPair) {
        lastGroup = numbers.get(pair) ?? numbers.set(pair, numbers.size).size - 1;
        lastPair = pair;
      }
      groups[at] = lastGroup;
    }
  }
  return groups;
}

export function groupCount(groups: Grouping): number {
  return groups.reduce((most, group) => Math.max(most, group), -1) + 1;
}

/** How many different pairs two groupings make. Sorting takes far less memory than a set of millions. */
export function pairCount(first: Grouping, second: Grouping): number {
  const pairs = new Float64Array(first.length);
  for (let at = 0; at < pairs.length; at++) pairs[at] = first[at] * PAIR + second[at];
  return pairs.sort().reduce((count, pair, at) => (at === 0 || pair !== pairs[at - 1] ? count + 1 : count), 0);
}

/** Whether a column may give each label only on the first row of its group, as pivot tables do. */
export function isWrittenOnce(ids: Int32Array): boolean {
  return ids[0] !== 0 && ids.includes(0) && ids.every((id, at) => id === 0 || id !== ids[at - 1]);
}
