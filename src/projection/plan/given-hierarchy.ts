import { groupBy } from "../../datasets/collections.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { matchingNames, resolveName } from "../../datasets/lookup.ts";
import { invalid } from "../../input/errors.ts";
import { listSome, quote } from "../../input/wording.ts";
import { checkLimit, type Family, type HierarchyRow } from "../inputs.ts";

export interface GivenHierarchy {
  /** In the file's order, with the data's own names wherever it has the series. */
  families: Family[];
  titles: Map<string, string>;
}

export function familiesByParent<F extends Family>(families: readonly F[]): Map<string, F[]> {
  return groupBy(families, ({ parent }) => parent);
}

/** The parents, each after all those below it. Refuses cycles, and more levels than the limit. */
export function parentsFromBelow(byParent: ReadonlyMap<string, readonly Family[]>): string[] {
  const heights = new Map<string, number>();
  const childrenOf = (parent: string): string[] => byParent.get(parent)?.flatMap(({ children }) => children) ?? [];
  // The path down from a top, with the children that each parent on it has yet to visit.
  const path = new Map<string, string[]>();
  const stack: string[] = [];
  const enter = (name: string): void => {
    if (path.has(name)) {
      const cycle = [...stack.slice(stack.indexOf(name)), name].map((member) => quote(member));
      throw invalid(
        `The hierarchy has a cycle, in which each is the parent of the next: ${listSome(cycle, 12)}. Remove one of these rows.`,
      );
    }
    if (heights.has(name) || !byParent.has(name)) return;
    path.set(name, childrenOf(name));
    stack.push(name);
  };
  for (const top of byParent.keys()) {
    enter(top);
    while (stack.length > 0) {
      const parent = stack[stack.length - 1];
      const child = path.get(parent)?.pop();
      if (child !== undefined) {
        enter(child);
        continue;
      }
      heights.set(parent, 1 + childrenOf(parent).reduce((most, name) => Math.max(most, heights.get(name) ?? 0), 0));
      path.delete(parent);
      stack.pop();
    }
  }
  checkLimit(
    [...heights.values()].reduce((most, height) => Math.max(most, height), 0),
    "depth",
    "levels",
  );
  return [...heights.keys()];
}

/** Groups the rows into families. A row may give a series by its title, as long as only one series has it. */
export function readHierarchy(rows: readonly HierarchyRow[], dataset: Dataset): GivenHierarchy {
  const onlyMatch = (text: string): string | undefined => {
    const matches = matchingNames(dataset, text);
    return matches.length === 1 ? matches[0] : undefined;
  };
  const parents = new Set(rows.map(({ parent }) => parent));
  // A new total may be called what one of its children is titled.
  const newTotals = new Set(
    rows
      .filter(({ series, parent }) => parent && !dataset.has(parent) && onlyMatch(parent) === series)
      .map(({ parent }) => parent),
  );
  const nameOf = (text: string): string => {
    if (parents.has(text)) return newTotals.has(text) ? text : (onlyMatch(text) ?? text);
    return matchingNames(dataset, text).length === 0 ? text : resolveName(dataset, text);
  };

  const titles = new Map<string, string>();
  const groups = new Map<string, { parent: string; grouping?: string; children: Set<string> }>();
  for (const row of rows) {
    const [series, title, grouping] = [nameOf(row.series), row.title?.trim(), row.grouping?.trim()];
    if (title && !titles.has(series)) titles.set(series, title);
    if (row.parent === undefined) continue;
    const parent = nameOf(row.parent);
    const key = JSON.stringify([parent, grouping?.toLowerCase() ?? ""]);
    const group = groups.get(key) ?? { parent, ...(grouping && { grouping }), children: new Set<string>() };
    groups.set(key, group);
    group.children.add(series);
  }
  const families = [...groups.values()].map((group) => ({ ...group, children: [...group.children] }));
  parentsFromBelow(familiesByParent(families));
  if (families.length > 0 && !families.some(({ children }) => children.some((child) => dataset.has(child)))) {
    throw invalid(
      `The data has none of the hierarchy's series, such as ${quote(families[0].children[0])}. Use its names, such as ${listSome([...dataset.keys()].map((name) => quote(name)))}.`,
    );
  }
  return { families, titles };
}
