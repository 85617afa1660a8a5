import { CES_CROSS_FAMILIES } from "./ces.ts";
import type { Findings, Found } from "./findings.ts";
import { fitOf, type Member } from "./history.ts";
import { CONVENTIONS, type Convention, type Industry, isWholeEconomy, OWNERS, pathsOf } from "./industry.ts";
import { contains, divisions } from "./nesting.ts";
import { withUnnamedSums } from "./unnamed-families.ts";

interface Placed {
  member: Member;
  industry: Industry;
  paths: string[];
}

/** The families within each group, which is one area's series in one table. */
export function industryFamilies(groups: readonly Member[][]): Findings {
  const attempts = conventionsToTry(groups.flat()).map((convention) =>
    groups.map((group) => namedFamilies(group, convention)),
  );
  const scores = attempts.map((attempt) => attempt.reduce((sum, findings) => sum + score(findings), 0));
  const best = attempts[scores.indexOf(Math.max(...scores))];
  const families = groups.flatMap((group, at) =>
    withUnnamedSums(group, [...best[at].families, ...crossFamilies(group)]),
  );
  const parents = new Set(families.map(({ parent }) => parent));
  return { families, exceeded: best.flatMap(({ exceeded }) => exceeded).filter((parent) => !parents.has(parent)) };
}

function conventionsToTry(members: Member[]): readonly Convention[] {
  const unstated = members.filter(({ industry, owners }) => industry && !industry.owners && !owners);
  if (unstated.length === 0) return CONVENTIONS.slice(0, 1);
  const hasDomains = unstated.some(({ industry }) => industry?.domain);
  const hasOwnerships = members.some(
    ({ industry, owners }) => (industry?.owners ?? owners ?? OWNERS.all) !== OWNERS.all,
  );
  return CONVENTIONS.filter(
    ({ owners, governmentInServices, utilitiesInGoods }) =>
      (hasOwnerships || owners === OWNERS.all) && (hasDomains || !(governmentInServices || utilitiesInGoods)),
  );
}

function score({ families, exceeded }: Findings): number {
  return families.filter(({ complete }) => complete).length - exceeded.length;
}

function namedFamilies(group: Member[], convention: Convention): Findings {
  const placed = group.flatMap((member): Placed[] => {
    const { industry, owners } = member;
    return industry ? [{ member, industry, paths: pathsOf(industry, owners, convention) }] : [];
  });
  const findings: Findings = { families: [], exceeded: [] };
  for (const [parent, ways] of divisions(inOrderOfPreference(placed))) {
    const borneOut = ways.flatMap((parts) => judged(parent, parts.sort(inTableOrder)) ?? []);
    // A further division that falls short would add a second remainder and nothing that the first lacks.
    findings.families.push(...borneOut.filter(({ complete }, at) => complete || at === 0));
    const isExceeded = (parts: Placed[]): boolean => fitOf(parent.member, membersOf(parts)) === "exceeds";
    if (borneOut.length === 0 && ways.some(isExceeded)) findings.exceeded.push(parent.member);
  }
  return findings;
}

const membersOf = (parts: Placed[]): Member[] => parts.map(({ member }) => member);
const ownersIn = ({ paths }: Placed): number => new Set(paths.map((path) => path[0])).size;

/** Industries of all ownerships come before single ownerships, and a supersector before the sector that equals it. */
function inOrderOfPreference(placed: Placed[]): Placed[] {
  const rank = (item: Placed): number => {
    const { industry, member, paths } = item;
    const addsGovernment = industry.naics[0] !== "" && paths.includes("1");
    const isAggregate = /^10\d\d$|^\d\d0{6}$/.test(member.code ?? "");
    return (addsGovernment ? 100 : 0) - 2 * ownersIn(item) - Number(isAggregate);
  };
  const ranks = new Map(placed.map((item) => [item, rank(item)]));
  return placed.sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
}

/** Private before government, and then by NAICS. */
function inTableOrder(a: Placed, b: Placed): number {
  const key = ({ paths }: Placed): string =>
    paths.find((path) => path[0] === OWNERS.private)?.replace(/^./, "0") ?? paths[0];
  return key(a) < key(b) ? -1 : Number(key(a) > key(b));
}

function judged(parent: Placed, parts: Placed[]): Found | undefined {
  const sameIndustry = ({ industry }: Placed): boolean => industry.naics.join() === parent.industry.naics.join();
  const byOwnership = parts.every((part) => sameIndustry(part) && ownersIn(part) < ownersIn(parent));
  const family = (children: Member[], complete: boolean): Found => ({
    parent: parent.member,
    children,
    grouping: byOwnership ? "ownership" : "industry",
    complete,
  });
  const children = membersOf(parts);
  const fit = fitOf(parent.member, children);
  if (fit === "complete") return family(children, true);
  if (fit === "short") {
    // Two names for the same jobs must have the same values.
    return contains(parts[0], parent) ? undefined : family(children, false);
  }
  if (fit === "unknown" || children.length < 3 || !isWholeEconomy(parent.industry)) return undefined;
  // A total may leave out one sector, as nonfarm totals do agriculture.
  const excess = children.reduce((sum, { size }) => sum + size, 0) - parent.member.size;
  const stranger = children.reduce((a, b) => (Math.abs(a.size - excess) <= Math.abs(b.size - excess) ? a : b));
  const others = children.filter((child) => child !== stranger);
  return fitOf(parent.member, others) === "complete" ? family(others, true) : undefined;
}

function crossFamilies(group: Member[]): Found[] {
  const byCode = new Map(group.map((member) => [member.code, member]));
  return CES_CROSS_FAMILIES.flatMap(([code, codes]): Found[] => {
    const parent = byCode.get(code);
    const children = codes.flatMap((child) => byCode.get(child) ?? []);
    if (!parent || children.length < codes.length || fitOf(parent, children) !== "complete") return [];
    return [{ parent, children, grouping: "industry", complete: true }];
  });
}
