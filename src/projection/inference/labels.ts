import { memoized } from "../../datasets/collections.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { type Area, areaOfFips, areaOfName } from "./areas.ts";
import { ownersOf } from "./industry-titles.ts";
import { MEASURES, type OtherMeasure, otherMeasure, saysAdjusted } from "./measures.ts";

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

type Cell = [heading: string, value: string];

/** Adds what a column's value says to what is known of a series. */
type ColumnReader = (value: string, found: Labelled) => void;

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
    .map(([heading]) => ({ heading, role: roleOf(heading), read: columnReader(heading) }));
  const areaOf = memoized((cells: string) => labelledArea(...(JSON.parse(cells) as Parameters<typeof labelledArea>)));

  return (labels = {}) => {
    const found: Labelled = { areaQualifier: "", industries: [], understood: new Set(), others: new Map() };
    const places: Cell[] = [];
    let areaType = "";
    for (const { heading, role, read } of columns) {
      const value = Object.hasOwn(labels, heading) ? labels[heading].trim() : "";
      if (value === "") continue;
      read(value, found);
      if (role === "area") places.push([heading, value]);
      if (role === "areaType" && (areaType === "" || !isCode(value))) areaType = value;
    }
    if (places.length > 0) {
      found.area = areaOf(JSON.stringify([places, areaType]));
      const qualifiers = [areaType, ...places.map(([, value]) => value)];
      found.areaQualifier = qualifiers.filter((value) => value !== "" && value !== found.area?.title).join(", ");
    }
    return found;
  };
}

function columnReader(heading: string): ColumnReader {
  const role = roleOf(heading);
  if (role === "industry") return (value, { industries }) => industries.push(value);
  // A caption is a sentence about the whole file, in which a single word proves little.
  const measureOf = memoized((value: string) => otherMeasure(value, heading === "caption"));
  if (role === undefined) {
    const adjustedOf = memoized((value: string) => saysAdjusted(value, heading));
    return (value, found) => {
      const [measure, adjusted] = [measureOf(value), adjustedOf(value)];
      if (measure && (found.measure === undefined || found.measure.isCount)) found.measure = measure;
      found.adjusted ??= adjusted;
      if (adjusted === undefined) found.others.set(heading, value);
      else if (/season|adj/i.test(heading)) found.understood.add(value);
    };
  }
  const readOwners = memoized(ownersOf);
  return (value, found) => {
    found.understood.add(value);
    if (role === "subset") {
      if (!EVERYONE.test(value)) found.measure ??= measureOf(value) ?? MEASURES.subset;
      found.others.set(heading, value);
    } else if (role === "ownership") {
      const owners = readOwners(value);
      if (!owners) found.unknownOwnership = value;
      // A title is surer than a code, which each agency may number in its own way.
      else if (found.owners === undefined || !isCode(value)) found.owners = owners;
    }
  };
}

const isCode = (value: string): boolean => /^[A-Z]{0,2}\d+$/.test(value);

function labelledArea(places: Cell[], type: string): Area {
  const names = places.filter(([, value]) => !isCode(value));
  // Beside a column for the state, the area's own column names it, unless that says only "Statewide".
  const own = names.find(
    ([heading, value]) => !/^(st|country|province|region)/i.test(heading) && !/^statewide$/i.test(value),
  );
  const name = (own ?? names.find(([, value]) => !/^statewide$/i.test(value)) ?? names[0])?.[1];
  const [fips] = places.flatMap(([heading, value]) => (/fips/i.test(heading) && areaOfFips(value)) || []);
  if (fips) return { ...fips, title: name ?? fips.title };
  if (name !== undefined) return areaOfName(name, type);
  // Other agencies' five-digit codes look like FIPS codes, so this one gives no title.
  const [[, code]] = places;
  return { ...((code.length === 5 && areaOfFips(code)) || areaOfName(code, type)), title: code };
}
