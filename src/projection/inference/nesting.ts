/** Something made of paths, where a path contains all those that it begins. */
export interface Nested {
  paths: readonly string[];
}

/** More ways than this to divide one parent are variations on the first ones. */
const MOST_DIVISIONS = 4;

function* beginnings(path: string): Generator<string> {
  for (let length = 1; length <= path.length; length++) yield path.slice(0, length);
}

function covers(paths: ReadonlySet<string>, path: string): boolean {
  for (const beginning of beginnings(path)) if (paths.has(beginning)) return true;
  return false;
}

export function contains(outer: Nested, inner: Nested): boolean {
  const paths = new Set(outer.paths);
  return inner.paths.every((path) => covers(paths, path));
}

/**
 * The ways to divide each item into others that do not overlap, each as large as possible. So a level that is missing
 * is bridged, and overlapping aggregates give several divisions. Earlier items are preferred as parts, and of two
 * equal items the earlier is the parent.
 */
export function divisions<Item extends Nested>(items: readonly Item[]): Map<Item, Item[][]> {
  const inside = directlyInside(items);
  const all = new Map<Item, Item[][]>();
  for (const [parent, parts] of inside) {
    const found: Item[][] = [];
    const used = new Set<Item>();
    for (const first of parts) {
      if (used.has(first) || found.length === MOST_DIVISIONS) continue;
      const division = disjointParts([first, ...parts], inside);
      for (const part of division) used.add(part);
      found.push(division);
    }
    if (found.length > 0) all.set(parent, found);
  }
  return all;
}

function directlyInside<Item extends Nested>(items: readonly Item[]): Map<Item, Item[]> {
  const paths = items.map((item) => new Set(item.paths));
  const holders = new Map<string, number[]>();
  for (const [at, own] of paths.entries()) {
    for (const path of own) holders.set(path, [...(holders.get(path) ?? []), at]);
  }
  const holds = (outer: number, inner: number): boolean =>
    items[inner].paths.every((path) => covers(paths[outer], path));
  const around = items.map((item, at) => {
    const candidates = new Set([...beginnings(item.paths[0])].flatMap((path) => holders.get(path) ?? []));
    return new Set([...candidates].filter((outer) => holds(outer, at) && (outer < at || !holds(at, outer))));
  });
  const inside = new Map(items.map((item): [Item, Item[]] => [item, []]));
  for (const [at, outers] of around.entries()) {
    const list = [...outers];
    for (const outer of list) {
      if (!list.some((between) => around[between].has(outer))) inside.get(items[outer])?.push(items[at]);
    }
  }
  return inside;
}

/** Takes each candidate that overlaps none taken before. One that overlaps in part offers its own parts instead. */
function disjointParts<Item extends Nested>(candidates: Item[], inside: Map<Item, Item[]>): Item[] {
  const parts: Item[] = [];
  const taken = new Set<string>();
  const partlyTaken = new Set<string>();
  const queue = new Set(candidates);
  for (const item of queue) {
    if (item.paths.some((path) => partlyTaken.has(path) || covers(taken, path))) {
      if (item.paths.every((path) => covers(taken, path))) continue;
      for (const part of inside.get(item) ?? []) queue.add(part);
      continue;
    }
    parts.push(item);
    for (const path of item.paths) {
      taken.add(path);
      for (const beginning of beginnings(path)) partlyTaken.add(beginning);
    }
  }
  return parts;
}
