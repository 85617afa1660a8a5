export type AreaKind = "nation" | "state" | "county" | "metro" | "region" | "unknown";

export interface Area {
  /** Empty where the file names none. */
  title: string;
  kind: AreaKind;
  /** The name of the state that the area is, or lies in. */
  state?: string;
}

const STATES = `01 AL Alabama,02 AK Alaska,04 AZ Arizona,05 AR Arkansas,06 CA California,08 CO Colorado,
09 CT Connecticut,10 DE Delaware,11 DC District of Columbia,12 FL Florida,13 GA Georgia,15 HI Hawaii,16 ID Idaho,
17 IL Illinois,18 IN Indiana,19 IA Iowa,20 KS Kansas,21 KY Kentucky,22 LA Louisiana,23 ME Maine,24 MD Maryland,
25 MA Massachusetts,26 MI Michigan,27 MN Minnesota,28 MS Mississippi,29 MO Missouri,30 MT Montana,31 NE Nebraska,
32 NV Nevada,33 NH New Hampshire,34 NJ New Jersey,35 NM New Mexico,36 NY New York,37 NC North Carolina,
38 ND North Dakota,39 OH Ohio,40 OK Oklahoma,41 OR Oregon,42 PA Pennsylvania,44 RI Rhode Island,45 SC South Carolina,
46 SD South Dakota,47 TN Tennessee,48 TX Texas,49 UT Utah,50 VT Vermont,51 VA Virginia,53 WA Washington,
54 WV West Virginia,55 WI Wisconsin,56 WY Wyoming,72 PR Puerto Rico,78 VI Virgin Islands`
  .split(/,\s*/)
  .map((entry) => ({ fips: entry.slice(0, 2), postal: entry.slice(3, 5), name: entry.slice(6) }));

const PROVINCES = `Alberta,British Columbia,Manitoba,New Brunswick,Newfoundland and Labrador,Northwest Territories,
Nova Scotia,Nunavut,Ontario,Prince Edward Island,Quebec,Saskatchewan,Yukon`.split(/,\s*/);

/** States and provinces that share their name with a county. */
const ALSO_COUNTIES = new Set(
  "Arkansas,Colorado,Delaware,Hawaii,Idaho,Indiana,Iowa,Mississippi,Nevada,New York,Ohio,Oklahoma,Ontario,Oregon,Texas,Utah,Washington,Wyoming".split(
    ",",
  ),
);

const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
const BY_NAME = new Map([...STATES.map(({ name }) => name), ...PROVINCES].map((name) => [letters(name), name]));

export const NATION: Area = { title: "United States", kind: "nation" };
export const stateOfFips = (fips: string): string | undefined => STATES.find((state) => state.fips === fips)?.name;
export const stateOfPostalCode = (code: string): string | undefined =>
  STATES.find((state) => state.postal === code)?.name;

/** The area is called `Washington` or the like and nothing more, so it may as well be a county. */
export const mayBeCounty = (area: Area): boolean =>
  area.kind === "unknown" && area.state !== undefined && ALSO_COUNTIES.has(area.state);

/** A QCEW area: `US000`, a state's `50000`, a county's `50007`, or a metro area's `C1554`. */
export function areaOfFips(written: string): Area | undefined {
  const fips = /^\d{4}$/.test(written) ? `0${written}` : written;
  if (fips === "US000") return NATION;
  if (/^(C[S\d]\d{3}|US[A-Z]{3})$/.test(fips)) return { title: `Metro area ${fips}`, kind: "metro" };
  const state = /^\d{5}$/.test(fips) ? stateOfFips(fips.slice(0, 2)) : undefined;
  if (!state) return undefined;
  if (fips.endsWith("000")) return { title: state, kind: "state", state };
  return { title: `${state}, county ${fips}`, kind: "county", state };
}

const KINDS: [AreaKind, RegExp][] = [
  ["metro", /\b(m[ei]t?c?ro(politan)?|msa|csa|cbsa|cma|necta|lma|md|labou?r market area)\b/],
  [
    "region",
    /\b(regions?|workforce|l?wda|l?wia|district(?! of columbia)|division|balance|rest of|town(ship)?|counties)\b/,
  ],
  ["county", /\b(county|parish|borough|census area|municipio)\b/],
  ["state", /^(state|province|total|all( areas)?|0+)$|\b(statewide|state total|state of)\b|\w state$/],
  ["nation", /^(united states|u ?s ?a?( total)?|canada|nation(al)?)$/],
];

function kindOf(text: string): AreaKind | undefined {
  const words = text
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
  if (/^all counties$/.test(words)) return "state";
  // "Allegany County, MD" is in Maryland, and "Oakland MD" is a metropolitan division.
  const withoutState = /, MD$/.test(text) ? words.slice(0, -3) : words;
  return KINDS.find(([, pattern]) => pattern.test(withoutState))?.[0];
}

/** What an area's name, and the file's word for its type, say of it. */
export function areaOfName(title: string, type = ""): Area {
  const plain = title.replace(/\b(statewide|state of|state)\b/gi, "");
  const own = /\d/.test(plain) ? undefined : (BY_NAME.get(letters(plain)) ?? stateOfPostalCode(title));
  const kind = (/^\d+$/.test(type) ? undefined : kindOf(type)) ?? kindOf(title);
  if (own && kind === undefined) return { title, kind: ALSO_COUNTIES.has(own) ? "unknown" : "state", state: own };
  if (kind === "county") {
    const suffix = title.split(/,\s*/)[1] ?? "";
    return { title, kind, state: BY_NAME.get(letters(suffix)) ?? stateOfPostalCode(suffix) };
  }
  if (kind) return { title, kind, state: kind === "state" ? own : undefined };
  // Metro areas are named after their cities: "Burlington-South Burlington, VT".
  return { title, kind: /\p{L}-+\p{Lu}|, [A-Z]{2}\b/u.test(title) ? "metro" : "unknown" };
}
