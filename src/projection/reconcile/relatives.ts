import { familiesAround, type Sums } from "./sums.ts";

/** Every total above any of the series. */
export function ancestorsOf(sums: Sums, series: Iterable<number>): Set<number> {
  const ancestors = new Set<number>();
  const addParents = (child: number): void => {
    for (const [parent] of familiesAround(sums, child)) if (parent !== child) ancestors.add(parent);
  };
  for (const one of series) addParents(one);
  for (const ancestor of ancestors) addParents(ancestor);
  return ancestors;
}

/** A series and every part below it. */
export function withDescendants(sums: Sums, series: number): Set<number> {
  const found = new Set([series]);
  for (const parent of found) {
    for (const members of familiesAround(sums, parent)) {
      if (members[0] === parent) for (const member of members) found.add(member);
    }
  }
  return found;
}
