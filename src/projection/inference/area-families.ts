import { groupBy } from "../../datasets/collections.ts";
import { type Area, type AreaKind, mayBeCounty } from "./areas.ts";
import type { Findings } from "./findings.ts";
import { fitOf, type Member } from "./history.ts";
import { findSums, isEvidentSum } from "./sums.ts";

interface Place extends Area {
  industries: Map<string, Member>;
  /** Its series of the industry that most areas have, by which areas are compared. */
  total?: Member;
}

/** An area that may be a county or a state is the state if the others make up this much of it. */
const NEARLY_ALL = 0.9;

/** The families that divide an industry by area, among the series of one table. */
export function areaFamilies(table: readonly Member[]): Findings {
  const findings: Findings = { families: [], exceeded: [] };
  const places = placesOf(table);
  if (places.length < 2) return findings;
  const sums = summedPlaces(places);
  for (const place of places) {
    // Two areas with the same values may be one series filed twice, unless one is of a kind that is made of others.
    const isCopy =
      sums.get(place)?.length === 1 && (place.kind === "unknown" || place.kind === sums.get(place)?.[0].kind);
    const summed = isCopy ? undefined : sums.get(place);
    const named = namedParts(place, places, sums);
    const namedAddUp = place.total && fitOf(place.total, totalsOf(named)) === "complete";
    const parts = namedAddUp ? named : (summed ?? named);
    if (place.total && fitOf(place.total, totalsOf(parts)) === "exceeds") {
      findings.exceeded.push(place.total);
      continue;
    }
    for (const [key, parent] of parts.length > 0 ? place.industries : []) {
      const children = parts.flatMap(({ industries }) => industries.get(key) ?? []);
      const fit = fitOf(parent, children);
      if (fit === "exceeds") findings.exceeded.push(parent);
      // A metro area lies beside the state's counties, so a remainder of its own would repeat part of the state's.
      const mayFallShort = parts === named || isLargest(place, places);
      if (fit === "complete" || (fit === "short" && mayFallShort)) {
        findings.families.push({ parent, children, grouping: "area", complete: fit === "complete" });
      }
    }
  }
  return findings;
}

function placesOf(table: readonly Member[]): Place[] {
  const byIndustry = [...groupBy(table, ({ industryKey }) => industryKey)].map(([key, members]) => ({
    key,
    areas: members.length,
    size: members.reduce((sum, { size }) => sum + size, 0),
  }));
  const mostAreas = byIndustry.reduce((most, { areas }) => Math.max(most, areas), 0);
  const [common] = byIndustry.filter(({ areas }) => areas >= 0.9 * mostAreas).sort((a, b) => b.size - a.size);
  return [...groupBy(table, ({ area }) => area.title).values()].map((members) => {
    const industries = new Map(members.map((member) => [member.industryKey, member]));
    return { ...members[0].area, industries, total: industries.get(common.key) };
  });
}

const totalsOf = (places: Place[]): Member[] => places.flatMap(({ total }) => total ?? []);
const sizeOf = (place: Place): number => place.total?.size ?? 0;
const isLargest = (place: Place, places: Place[]): boolean =>
  places.every((other) => other.kind === "nation" || sizeOf(other) <= sizeOf(place));

/** The areas that the history shows to be sums of others: a state, a region, or a metro area of whole counties. */
function summedPlaces(places: Place[]): Map<Place, Place[]> {
  const byTotal = new Map(places.map((place) => [place.total, place]));
  // Of a county and the metro area that equals it, the county is to be the part.
  const isPart = ({ kind }: Place): number => Number(kind === "county" || kind === "unknown");
  const totals = totalsOf(places.toSorted((a, b) => isPart(b) - isPart(a)));
  const sums = new Map<Place, Place[]>();
  for (const [total, parts] of findSums(totals)) {
    const among = new Set(parts);
    sums.set(
      byTotal.get(total) as Place,
      places.filter((place) => place.total && among.has(place.total)),
    );
  }
  // With more areas than months, all the areas of one kind may still be seen to make up the largest.
  const largest = places.reduce((a, b) => (sizeOf(b) > sizeOf(a) ? b : a));
  const others = places.filter((place) => place !== largest);
  for (const alike of groupBy(others, ({ kind }) => kind).values()) {
    if (!sums.has(largest) && largest.total && isEvidentSum(largest.total, totalsOf(alike))) sums.set(largest, alike);
  }
  return sums;
}

/**
 * The areas that lie within a nation or state by their names. Metro areas never do: they overlap counties and one
 * another, and may cross the state's border.
 */
function namedParts(whole: Place, places: Place[], sums: Map<Place, Place[]>): Place[] {
  if (whole.kind !== "nation" && whole.kind !== "state" && !mayBeCounty(whole)) return [];
  const others = places.filter((place) => place !== whole);
  const ofKind = (kind: AreaKind): Place[] => others.filter((place) => place.kind === kind);
  if (whole.kind === "nation") {
    return others.filter((place) => (place.kind === "state" && place.state !== undefined) || mayBeCounty(place));
  }
  const isOnlyState = ofKind("state").length === 0 && isLargest(whole, places);
  const counties = ofKind("county").filter(({ state }) => (state && whole.state ? state === whole.state : isOnlyState));
  if (!isOnlyState) return counties;
  const unmarked = ofKind("unknown").filter((place) => place.title !== "" && !sums.has(place));
  // Among areas called "... County", one that is not is an independent city only if the state then adds up.
  const both = others.filter((place) => counties.includes(place) || unmarked.includes(place));
  if (whole.total && fitOf(whole.total, totalsOf(both)) === "complete") return both;
  if (counties.length > 0) return counties;
  const share = unmarked.reduce((sum, place) => sum + sizeOf(place), 0) / sizeOf(whole);
  const mayBeStates = unmarked.filter(mayBeCounty).length >= unmarked.length / 2;
  return mayBeStates || (mayBeCounty(whole) && share < NEARLY_ALL) ? [] : unmarked;
}
