import type { Found } from "./findings.ts";
import { fitOf, type Member } from "./history.ts";
import { divisions } from "./nesting.ts";
import { findSums } from "./sums.ts";

/** Where a group has industries that no table knows, sums in the history replace the families that fall short. */
export function withUnnamedSums(group: Member[], named: Found[]): Found[] {
  const linked = new Set(named.flatMap(({ parent, children }) => [parent, ...children]));
  if (group.every((member) => member.industry || linked.has(member))) return named;
  // A single child that equals its parent would compete with it for the same place.
  const repeats = new Set(
    named.flatMap(({ children, complete }) => (complete && children.length === 1 ? children : [])),
  );
  const candidates = group.filter((member) => !repeats.has(member));
  const sums = findSums(candidates);
  const paths = new Map(candidates.map((member, at) => [member, `${at}.`]));
  const items = candidates
    .filter((member) => sums.get(member)?.length !== 1)
    .map((member) => ({ member, paths: (sums.get(member) ?? [member]).map((part) => paths.get(part) as string) }));
  const settled = new Set(named.flatMap(({ parent, complete }) => (complete ? [parent] : [])));
  const places = new Map(group.map((member, at) => [member, at]));
  const found = [...divisions(items)].flatMap(([{ member: parent }, ways]) =>
    ways.flatMap((parts): Found[] => {
      const children = parts.map(({ member }) => member).sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0));
      const isNew = !settled.has(parent) && children.length > 1 && fitOf(parent, children) === "complete";
      return isNew ? [{ parent, children, grouping: "industry", complete: true }] : [];
    }),
  );
  const replaced = new Set(found.map(({ parent }) => parent));
  return [...named.filter(({ parent }) => !replaced.has(parent)), ...found];
}
