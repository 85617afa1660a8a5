import { groupBy } from "../../datasets/collections.ts";
import type { Family } from "../inputs.ts";
import { depthsOf, type Members } from "../reconcile/sums.ts";
import { familiesByParent } from "./given-hierarchy.ts";
import type { Draft } from "./types.ts";

export interface TableRow {
  draft: Draft;
  level: number;
  parent: string | null;
}

export function membersOf(series: readonly { name: string }[], families: readonly Family[]): Members[] {
  const positions = new Map(series.map(({ name }, position) => [name, position]));
  return families.map(({ parent, children }) => [parent, ...children].map((name) => positions.get(name) as number));
}

/**
 * The order of the published table: a state before its areas, and in each area every parent before its children.
 * A series that is in several families stands under the first.
 */
export function tableOrder(series: ReadonlyMap<string, Draft>, families: readonly Family[]): TableRow[] {
  const drafts = [...series.values()];
  const byParent = familiesByParent(families);
  const rows = new Map<string, TableRow>();
  const childrenInArea = ({ parent, children }: Family): Draft[] =>
    children.map((name) => series.get(name) as Draft).filter(({ area }) => area === series.get(parent)?.area);

  const place = (draft: Draft, level: number, parent: string | null): void => {
    if (rows.has(draft.name)) return;
    rows.set(draft.name, { draft, level, parent });
    for (const family of byParent.get(draft.name) ?? []) {
      const children = childrenInArea(family);
      // The rest of a family that is partly shown elsewhere would read as further parts of this parent.
      if (children.some(({ name }) => rows.has(name))) continue;
      for (const child of children) place(child, level + 1, draft.name);
    }
  };

  const depths = depthsOf(drafts.length, membersOf(drafts, families));
  const isTop = (draft: Draft): number => Number(byParent.has(draft.name));
  const fromTop = drafts
    .map((draft, position) => ({ draft, depth: depths[position] }))
    .sort((a, b) => a.depth - b.depth || isTop(b.draft) - isTop(a.draft));
  // What a state has beyond its published areas has no tree of its own, and follows the state's.
  const areaParents = new Map<string, string>();
  for (const { parent, children } of families) {
    const last = series.get(children[children.length - 1]) as Draft;
    if (last.source === "other" && last.area !== series.get(parent)?.area) areaParents.set(parent, last.name);
  }
  const otherAreas = new Set(areaParents.values());
  for (const { draft } of fromTop) if (!otherAreas.has(draft.name)) place(draft, 0, null);
  for (const { draft, level } of [...rows.values()]) {
    const other = areaParents.get(draft.name);
    if (other !== undefined) place(series.get(other) as Draft, level, null);
  }
  for (const name of otherAreas) place(series.get(name) as Draft, 0, null);

  return [...groupBy(rows.values(), ({ draft }) => draft.area).values()].flat();
}
