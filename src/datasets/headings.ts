import { fold } from "./reading.ts";

/** What a column holds, going by its heading alone. */
const ROLES = {
  counter: /^(empl|predictor)?(month(counter|index|id)s?|counter)$/,
  date: /^((observation|obs|ref|reference|period|month|start|end)?dates?|datetime|timestamp|time(period)?|yearmonth|monthyear|yyyymm|ym|ds|datum|fecha)$/,
  month: /^(months?|mon|mo|mm|month(num|number|no|name|ofyear)|periode?|monat|mois|mes)$/,
  year: /^(years?|yr|yyyy|jahr|annee|ano)$/,
  value: /^(values?|val|(obs|data)value|obs|observation|wert|valeur|valor)$/,
  series: /^(series?(id|code|key)?|uniqueid|variable|outcome|predictor)$/,
  code: /^((industry|sector|naics|sic|ces|item|indicator)(code|id)|naics\d*|sic|code|id|key)$/,
  name: /^((series|variable)?name|industry|sector|indicator|item)$/,
  title: /^((series|industry|sector|naics)?(title|description|desc)|(industry|sector)(name|text))$/,
  areaName: /^(area|county|state|region|metro|geo|country)(name|title|text)$/,
  area: /^((area|county|state|region|metro|geo|country)(code|id|fips|type)?|fips|own(ership)?code|supersectorcode|datatypecode)$/,
  remark:
    /^(footnotes?(codes?|text)?|notes?|comments?|remarks?|flags?|(obs)?status|preliminary|latest|periodname|day|quarter|qtr|realtime(start|end)|row(num|number)?|unnamed\d+)$/,
  summary: /^(annual|ann|year(ly)?)(avg|average|mean|total)?\d*$|^(avg|average|mean|total|sum|half[12]|m13|q[1-4])$/,
};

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
