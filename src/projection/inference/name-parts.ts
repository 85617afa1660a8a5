import { groupBy, memoized } from "../../datasets/collections.ts";
import { type Area, areaOfFips, areaOfName } from "./areas.ts";
import { looksLikeIndustry } from "./codes.ts";
import { ownersOf } from "./industry-titles.ts";
import { namesJobs, type OtherMeasure, otherMeasure, saysAdjusted, withoutAdjustment } from "./measures.ts";

/** What a name such as `Addison:private:62:employment` says. */
export interface NameParts {
  industry?: string;
  /** From the parts that are nothing else. */
  area?: Area;
  owners?: string;
  measure?: OtherMeasure;
  adjusted?: boolean;
  /** The parts that say what is measured. */
  measureText: string;
}

export function splitName(name: string): string[] {
  // Titles have semicolons too. The Australian Bureau of Statistics puts a space before those that separate parts.
  return name
    .split(/[:|]| ;/)
    .map((part) => part.trim())
    .filter((part) => part !== "");
}

/**
 * A part alone can be read in several ways: `state` is an area or an ownership, and `23001` a county or an industry.
 * So each place in the names gets one meaning, from all the values that stand in it.
 */
export function readNames(names: readonly string[][]): NameParts[] {
  const results: NameParts[] = new Array(names.length);
  for (const alike of groupBy(names.keys(), (at) => names[at].length).values()) {
    const read = partsReader(alike.map((at) => names[at]));
    for (const at of alike) results[at] = read(names[at]);
  }
  return results;
}

function partsReader(names: string[][]): (parts: string[]) => NameParts {
  const places = [...names[0].keys()];
  const values = places.map((place) => [...new Set(names.map((parts) => parts[place]))]);
  const share = (place: number, fits: (value: string) => unknown): number =>
    values[place].filter(fits).length / values[place].length;

  const isMeasure = (value: string): unknown =>
    namesJobs(value) || otherMeasure(value) || (saysAdjusted(value) !== undefined && isOnlyAdjustment(value));
  const holdsMeasures = (place: number): boolean =>
    share(place, isMeasure) > 0.5 && values[place].every((value) => isMeasure(value) || !looksLikeIndustry(value));
  const measures = places.length > 1 ? places.filter(holdsMeasures) : [];
  let open = places.filter((place) => !measures.includes(place));

  const isOwnership = (place: number): boolean =>
    values[place].every((value) => !/^\d\d/.test(value) && ownersOf(value)) &&
    values[place].some((value) => ownersOf(value) === "5") &&
    // Areas may be numbered 1 to 5 too.
    (open.length > 2 || values[place].some((value) => /\D/.test(value)));
  const hasIndustries = (place: number): boolean => share(place, looksLikeIndustry) >= 0.5;
  const ownership = open.find((place) => isOwnership(place) && open.some((at) => at !== place && hasIndustries(at)));
  open = open.filter((place) => place !== ownership);

  // The industry comes last, unless an earlier place is clearly more like one.
  const industry = open.reduceRight<number | undefined>(
    (best, place) =>
      best === undefined ||
      (share(place, looksLikeIndustry) > share(best, looksLikeIndustry) + 0.5 && values[place].length > 1)
        ? place
        : best,
    undefined,
  );
  open = open.filter((place) => place !== industry);

  const areFips = open.length === 1 && values[open[0]].every((value) => value.length === 5 && areaOfFips(value));
  const areaOf = memoized((text: string) => (areFips && areaOfFips(text)) || areaOfName(text));
  const measureOf = memoized((text: string) => otherMeasure(text));
  const adjustedOf = memoized((text: string) => saysAdjusted(text));
  return (parts) => ({
    industry: industry === undefined ? undefined : parts[industry],
    area: open.length > 0 ? areaOf(open.map((place) => parts[place]).join(", ")) : undefined,
    owners: ownership === undefined ? undefined : ownersOf(parts[ownership]),
    measure: measures.map((place) => measureOf(parts[place])).find(Boolean),
    adjusted: measures.map((place) => adjustedOf(parts[place])).find((adjusted) => adjusted !== undefined),
    measureText: measures
      .map((place) => withoutAdjustment(parts[place]))
      .filter((text) => !isOnlyAdjustment(text))
      .join(":"),
  });
}

const isOnlyAdjustment = (text: string): boolean =>
  /^(original|trend(.cycle)?|(not )?adjusted|sca)?$/i.test(withoutAdjustment(text));
