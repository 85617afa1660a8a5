import { fold } from "../words.ts";

/** What a column holds, going by its heading alone. */
const ROLES = {
  counter: /^(empl|predictor)?(month(counter|index|id)s?|counter)$/,
  date: /^((observation|obs|ref|reference|period|month|start|end)?dates?|datetime|timestamp|time(period)?|yearmonth|monthyear|yyyymm|ym|ds|datum|fecha)$/,
  month: /^(months?|mon|mo|mm|month(num|number|no|name|ofyear)|periode?|monat|mois|mes)$/,
  year: /^(years?|(period|calendar|ref|reference)year|yr|yyyy|jahr|annee|ano)$/,
  value: /^(values?|val|(obs|data)value|obs|observation|wert|valeur|valor)$/,
  series: /^(series?(id|code|key)?|uniqueid|variable|outcome|predictor)$/,
  code: /^((industry|sector|naics|sic|ces|item|indicator)(code|id)|naics\d*|sic|code|id|key)$/,
  name: /^((series|variable)?name|industry|sector|indicator|item)$/,
  title: /^((series|industry|sector|naics)?(title|description|desc)|(industry|sector)(name|text))$/,
  areaName: /^(area|county|state|region|metro|geo|country)(name|title|text)$/,
  area: /^((area|county|state|region|metro|geo|country)(code|id|fips|type)?|fips|own(ership)?code|supersectorcode|datatypecode)$/,
  remark:
    /^(footnotes?(codes?|text)?|notes?|comments?|remarks?|flags?|(obs)?status|preliminary|latest|periodname|day|quarter|qtr|periodtype|realtime(start|end)|row(num|number)?|unnamed\d+)$/,
  summary: /^(annual|ann|year(ly)?)(avg|average|mean|total)?\d*$|^(avg|average|mean|total|sum|half[12]|m13|q[1-4])$/,
};

/** Columns that identify a series, from the one that names it best. A heading without a role ranks in the middle. */
const NAMING_ROLES: (Role | undefined)[] = ["series", "code", "name", "title", undefined, "areaName", "area"];
const DIMENSION = /^(ownership|own|sex|gender|age|agegroup|unit|uom|measure|datatype|sadj|adjusted|adjustment)$|season/;
const FLAG = /(flags?|footnotes?)$|^(provisional|prelim|statuscode|confstatus|suppress[a-z]*)$|disclosure/;

export type Role = keyof typeof ROLES;

export function headingKey(heading: string): string {
  return fold(heading).replace(/[^\p{L}\p{N}]/gu, "");
}

export function roleOf(heading: string): Role | undefined {
  const key = headingKey(heading);
  return (Object.keys(ROLES) as Role[]).find((role) => ROLES[role].test(key));
}

export function isTimeRole(role: Role | undefined): boolean {
  return role === "counter" || role === "date" || role === "month" || role === "year";
}

/** The column with exactly this heading, or else with the same letters and digits; -1 if there is none. */
export function findColumn(headings: readonly string[], wanted: string): number {
  const exact = headings.indexOf(wanted);
  return exact >= 0 ? exact : headings.findIndex((heading) => headingKey(heading) === headingKey(wanted));
}

export function isNamingRole(role: Role | undefined): boolean {
  return role !== undefined && NAMING_ROLES.includes(role);
}

/** The lower, the better the column names a series. */
export function namingRank(role: Role | undefined): number {
  return NAMING_ROLES.indexOf(isNamingRole(role) ? role : undefined);
}

/** Whether different cells under this heading mean different series, even if their months do not overlap. */
export function isDimension(heading: string): boolean {
  const role = roleOf(heading);
  return (isNamingRole(role) && role !== "name" && role !== "title") || DIMENSION.test(headingKey(heading));
}

/** Whether the column remarks on single values, so that it must not tell series apart. */
export function isFlagHeading(heading: string): boolean {
  return roleOf(heading) === "remark" || (FLAG.test(headingKey(heading)) && !isDimension(heading));
}

/** Whether numbers under this heading describe a series, and are not its values. */
export function isCodeHeading(heading: string): boolean {
  return (
    /(code|fips)$|^(benchmark(year)?|vintage|decimals|coordinate)$/.test(headingKey(heading)) ||
    /[ _]id$/i.test(heading)
  );
}
