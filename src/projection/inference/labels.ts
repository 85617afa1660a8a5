import type { Dataset } from "../../datasets/dataset.ts";
import { type Area, areaOfFips, areaOfName } from "./areas.ts";
import { ownersOf } from "./industry-titles.ts";
import { MEASURES, type OtherMeasure, otherMeasure, saysAdjusted } from "./measures.ts";
import { memoized } from "./memoized.ts";

/** What a series' labels say of it. */
export interface Labelled {
  area?: Area;
  /** Tells apart two areas of one name. */
  areaQualifier: string;
  /** Codes and titles, from the most detailed column to the least. */
  industries: string[];
  owners?: string;
  /** An ownership that cannot be placed among the others. */
  unknownOwnership?: string;
  measure?: OtherMeasure;
  adjusted?: boolean;
  /** The values that are understood, which therefore mean nothing more as parts of the series' name. */
  understood: Set<string>;
  /** The other labels, by heading. */
  others: Map<string, string>;
}

const PLACE = "(area|county|cnty|state|st|region|metro|msa|geo|geography|country|province|location)";
const ROLES = {
  ignored:
    /agglvl|level$|dguid|vector|coordinate|footnote|^notes?$|^source|disclosure|benchmark|^supersector(code|id)$/,
  areaType: new RegExp(`^${PLACE}ty(pe)?`),
  area: new RegExp(`^(${PLACE}(name|title|text|desc|description|code|id|fips(code)?)?|fips(code)?)$`),
  ownership: /^own(er|ership)?(code|title|name|type|text|desc|id)?$/,
  subset: /^(sex|gender|age(group)?|size(code|class|title)?|classofworker|typeof(work|employee))$/,
  industry: /industry|naics|sector|^(seriescode|ces(code)?|ind(code|title)?|code)$/,
};
type Role = keyof typeof ROLES;

const EVERYONE = /\b(total|both|all)\b|^(0+|t)$|^1[56] (years )?(and over|\+)|^1[56]\+/i;

const roleOf = (heading: string): Role | undefined => {
  const key = heading.toLowerCase().replace(/[^a-z]/g, "");
  return (Object.keys(ROLES) as Role[]).find((role) => ROLES[role].test(key));
};

/** Gives a function that reads one series' labels. It needs the dataset to know which columns are the most detailed. */
export function labelReader(dataset: Dataset): (labels: Record<string, string> | undefined) => Labelled {
  const values = new Map<string, Set<string>>();
  for (const { labels = {} } of dataset.values()) {
    for (const [heading, value] of Object.entries(labels)) {
      values.set(heading, (values.get(heading) ?? new Set<string>()).add(value));
    }
  }
  const columns = [...values]
    .sort(([, a], [, b]) => b.size - a.size)
    .map(([heading]) => ({
      heading,
      role: roleOf(heading),
      // A caption is a sentence about the whole file, in which a single word proves little.
      measureOf: memoized((value) => otherMeasure(value, heading === "caption")),
      adjustedOf: memoized((value) => saysAdjusted(value, heading)),
      ownersOf: memoized(ownersOf),
    }));
  const areaOf = memoized((cells) => labelledArea(...(JSON.parse(cells) as Parameters<typeof labelledArea>)));

  return (labels = {}) => {
    const found: Labelled = { areaQualifier: "", industries: [], understood: new Set(), others: new Map() };
    const places: [heading: string, value: string][] = [];
    let areaType = "";
    for (const column of columns) {
      const { heading, role } = column;
      const value = Object.hasOwn(labels, heading) ? labels[heading].trim() : "";
      if (value === "") continue;
      let isUnderstood = role !== undefined && role !== "industry";
      if (role === "industry") found.industries.push(value);
      else if (role === "area") places.push([heading, value]);
      else if (role === "areaType" && (areaType === "" || !isCode(value))) areaType = value;
      else if (role === "ownership") {
        const owners = column.ownersOf(value);
        // A title is surer than a code, which each agency may number in its own way.
        if (owners && (found.owners === undefined || !isCode(value))) found.owners = owners;
        if (!owners) found.unknownOwnership = value;
      } else if (role === "subset") {
        if (!EVERYONE.test(value)) found.measure ??= column.measureOf(value) ?? MEASURES.subset;
        found.others.set(heading, value);
      } else if (role === undefined) {
        const measure = column.measureOf(value);
        const adjusted = column.adjustedOf(value);
        if (measure && (found.measure === undefined || found.measure.isCount)) found.measure = measure;
        found.adjusted ??= adjusted;
        isUnderstood = adjusted !== undefined && /season|adj/i.test(heading);
        if (adjusted === undefined) found.others.set(heading, value);
      }
      if (isUnderstood) found.understood.add(value);
    }
    if (places.length > 0) {
      found.area = areaOf(JSON.stringify([places, areaType]));
      const qualifiers = [areaType, ...places.map(([, value]) => value)];
      found.areaQualifier = qualifiers.filter((value) => value !== "" && value !== found.area?.title).join(", ");
    }
    return found;
  };
}

const isCode = (value: string): boolean => /^[A-Z]{0,2}\d+$/.test(value);

function labelledArea(places: [heading: string, value: string][], type: string): Area {
  const name = places.find(([, value]) => !isCode(value))?.[1];
  const fips = places.flatMap(([heading, value]) => (/fips/i.test(heading) && areaOfFips(value)) || [])[0];
  if (fips) return { ...fips, title: name ?? fips.title };
  return areaOfName(name ?? places[0][1], type);
}
