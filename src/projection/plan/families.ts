import type { Dataset } from "../../datasets/dataset.ts";
import { matchingNames, nearestName } from "../../datasets/lookup.ts";
import { invalid } from "../../input/errors.ts";
import { listSome, quote } from "../../input/wording.ts";
import { mean } from "../history.ts";
import { inferFamilies } from "../inference/index.ts";
import { type Adjustment, checkLimit, type Family } from "../inputs.ts";
import { sumOf, withRemainder } from "./computed.ts";
import { familiesByParent, type GivenHierarchy, parentsFromBelow } from "./given-hierarchy.ts";
import { Shortfalls } from "./shortfall.ts";
import type { Draft, Drafts } from "./types.ts";

/** Looking for the nearest name reads every name, so only the first unknown ones get a suggestion. */
const MOST_SUGGESTIONS = 50;

/** The families that names and history show, with the remainders that they need. */
export function inferredFamilies(dataset: Dataset, drafts: Drafts): Family[] {
  const { families, notes } = inferFamilies(dataset, { names: [...drafts.series.keys()], baseMonth: drafts.baseMonth });
  drafts.notes.push(...notes);
  return families.map(({ parent, children, grouping, complete }) => {
    const family = { parent, children, grouping };
    return complete ? family : withRemainder(family, drafts, (name) => dataset.has(name));
  });
}

/** A sum would count a series twice, and no published parent is there to show it. */
function refuseOverlap({ parent, children }: Family, byParent: ReadonlyMap<string, readonly Family[]>): void {
  const reachedFrom = new Map<string, string>();
  for (const child of children) {
    const pending = [child];
    for (const name of pending) {
      const earlier = reachedFrom.get(name);
      if (earlier === child) continue;
      if (earlier !== undefined) {
        throw invalid(
          `The sum ${quote(parent)} would count ${quote(name)} twice, in ${quote(earlier)} and in ${quote(child)}. Take one of them out, or give them different groupings.`,
        );
      }
      reachedFrom.set(name, child);
      for (const family of byParent.get(name) ?? []) pending.push(...family.children);
    }
  }
}

function listUnknown({ families, titles }: GivenHierarchy, dataset: Dataset, drafts: Drafts): void {
  const parents = new Set(families.map(({ parent }) => parent));
  const named = new Set(families.flatMap(({ parent, children }) => [parent, ...children]));
  const unknown = [...named].filter((name) => !dataset.has(name) && !drafts.series.has(name));
  unknown.forEach((name, index) => {
    const nearest = index < MOST_SUGGESTIONS && !parents.has(name) ? nearestName(dataset, name) : undefined;
    const reason = parents.has(name)
      ? "It is not in the data, and none of its children is projected."
      : `It is in the hierarchy but not in the data.${nearest ? ` The nearest name is ${quote(nearest)}.` : ""}`;
    drafts.leftOut.push({ name, ...(titles.has(name) && { title: titles.get(name) }), reason });
  });
  if (unknown.length > 0) {
    drafts.notes.push(
      `The hierarchy names series that the data lacks: ${listSome(unknown.map((name) => quote(name)))}.`,
    );
  }
}

/** The given families among the projected series, with the sums and remainders that they need. */
export function givenFamilies(
  given: GivenHierarchy,
  dataset: Dataset,
  drafts: Drafts,
  adjustments: readonly Adjustment[],
): Family[] {
  const { series } = drafts;
  const byParent = familiesByParent(given.families);
  const memberships = new Map<string, number>();
  for (const child of given.families.flatMap(({ children }) => children)) {
    memberships.set(child, (memberships.get(child) ?? 0) + 1);
  }
  const titled = new Map([...series].map(([name, { title }]) => [name, { title }]));
  const events = adjustments.filter(({ type }) => type === "break" || type === "outlier");
  const shortfalls = new Shortfalls(drafts, (name) =>
    events.filter((event) => event.series === name || matchingNames(titled, event.series).includes(name)),
  );

  /** Each family's projected children. Those of a child that is left out take its place, unless they split another way. */
  const present = new Map<Family, string[]>();
  const standIns = (child: string, { grouping }: Family): string[] => {
    if (series.has(child)) return [child];
    const own = byParent.get(child) ?? [];
    const family =
      own.find((one) => one.grouping === grouping) ??
      own.find(({ children }) => children.every((name) => memberships.get(name) === 1));
    return (family && present.get(family)) ?? [];
  };
  const draftsOf = ({ children }: Family): Draft[] => children.map((name) => series.get(name) as Draft);
  const recentJobs = (family: Family): number =>
    draftsOf(family).reduce(
      (sum, { history }) => sum + (mean(history.values.filter((value) => value !== null).slice(-12)) || 0),
      0,
    );

  const incompleteSums: string[] = [];
  const finished = new Map<Family, Family>();
  for (const parent of parentsFromBelow(byParent)) {
    const own = new Map<Family, Family>();
    for (const family of byParent.get(parent) ?? []) {
      const children = [...new Set(family.children.flatMap((child) => standIns(child, family)))];
      present.set(family, children);
      if (children.length > 0) own.set(family, { ...family, children });
    }
    let defining: Family | undefined;
    if (own.size > 0 && !dataset.has(parent)) {
      // Suppression only ever lowers a sum, so the largest is the most complete.
      defining = [...own.values()].reduce((a, b) => (recentJobs(b) > recentJobs(a) ? b : a));
      refuseOverlap(defining, byParent);
      series.set(parent, sumOf(parent, given.titles.get(parent), draftsOf(defining), drafts));
      shortfalls.noteSum(defining);
      const lacking = [...own].flatMap(([{ children }, family]) =>
        family === defining ? children.filter((child) => dataset.has(child) && !series.has(child)) : [],
      );
      if (lacking.length > 0)
        incompleteSums.push(
          `${quote(parent)} lacks ${listSome(
            lacking.map((name) => quote(name)),
            2,
          )}`,
        );
    }
    if (!series.has(parent)) continue;
    for (const [original, family] of own) {
      const isShort = family !== defining && shortfalls.fallsShort(family);
      const isTaken = (name: string): boolean => dataset.has(name) || byParent.has(name);
      finished.set(original, isShort ? withRemainder(family, drafts, isTaken) : family);
    }
    checkLimit(series.size, "series", "series");
  }
  if (incompleteSums.length > 0) {
    drafts.notes.unshift(`Some sums are too low, since series under them are left out: ${listSome(incompleteSums)}.`);
  }
  listUnknown(given, dataset, drafts);
  return given.families.flatMap((family) => finished.get(family) ?? []);
}
