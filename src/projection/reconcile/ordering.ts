import { RequestError } from "../../input/errors.ts";
import type { Sums } from "./sums.ts";

/** Multiplications in one factorisation. A table of 50 areas by 100 nested industries takes under a million. */
const MOST_OPERATIONS = 100_000_000;

export interface Elimination {
  /** The families, in the order in which they are eliminated. */
  order: number[];
  /** For each of those, the families not yet eliminated that its column of the Cholesky factor reaches. */
  reaches: number[][];
}

function checkOperations(count: number): void {
  if (count <= MOST_OPERATIONS) return;
  throw new RequestError(
    "too_large",
    "The families cross each other in too many ways to be reconciled. Use fewer groupings, or project the areas in parts.",
  );
}

/** For each family, the others that share a series with it. */
function neighboursOf({ seriesCount, families, familiesOf: { start, items } }: Sums): number[][] {
  const neighbours = families.map(() => new Set<number>());
  let operations = 0;
  for (let series = 0; series < seriesCount; series++) {
    operations += (start[series + 1] - start[series]) ** 3 / 6;
    checkOperations(operations);
    for (let a = start[series]; a < start[series + 1]; a++) {
      for (let b = start[series]; b < start[series + 1]; b++) if (a !== b) neighbours[items[a]].add(items[b]);
    }
  }
  return neighbours.map((set) => [...set]);
}

/** Minimum-degree ordering, which keeps the factor of `C V C'` sparse: a tree's gains no entry at all. */
export function orderFamilies(sums: Sums): Elimination {
  const neighbours = neighboursOf(sums);
  const count = neighbours.length;
  // A family is listed again whenever its degree changes, and entries that are out of date are skipped.
  const byDegree: number[][] = Array.from({ length: count }, () => []);
  for (let family = 0; family < count; family++) byDegree[neighbours[family].length].push(family);
  const isEliminated = new Uint8Array(count);
  const seenAt = new Int32Array(count);
  const elimination: Elimination = { order: [], reaches: [] };
  let [degree, merges, operations] = [0, 0, 0];

  while (elimination.order.length < count) {
    const family = byDegree[degree].pop();
    if (family === undefined) degree++;
    if (family === undefined || isEliminated[family] || neighbours[family].length !== degree) continue;
    const reach = neighbours[family];
    isEliminated[family] = 1;
    elimination.order.push(family);
    elimination.reaches.push(reach);
    operations += reach.length ** 2 / 2;
    checkOperations(operations);
    for (const other of reach) {
      const list = neighbours[other];
      list[list.indexOf(family)] = list[list.length - 1];
      list.pop();
      seenAt[other] = ++merges;
      if (reach.length > 1) for (let at = 0; at < list.length; at++) seenAt[list[at]] = merges;
      for (let at = 0; at < reach.length; at++) if (seenAt[reach[at]] !== merges) list.push(reach[at]);
      byDegree[list.length].push(other);
      degree = Math.min(degree, list.length);
    }
  }
  return elimination;
}
