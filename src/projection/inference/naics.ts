import { GOODS, type Industry, prefixes, SERVICES } from "./industry.ts";
import { NAICS_TITLES } from "./naics-titles.ts";

/** The codes that the Quarterly Census of Employment and Wages adds above the NAICS sectors. */
export const QCEW_AGGREGATES: ReadonlyMap<string, Industry> = new Map<string, Industry>([
  ["10", { naics: [""], title: "Total, all industries" }],
  ["101", { naics: GOODS, domain: "goods", title: "Goods-producing" }],
  ["102", { naics: SERVICES, domain: "services", title: "Service-providing" }],
  ["1011", { naics: prefixes("11 21"), title: "Natural resources and mining" }],
  ["1012", { naics: prefixes("23"), title: "Construction" }],
  ["1013", { naics: prefixes("31-33"), title: "Manufacturing" }],
  ["1021", { naics: prefixes("42 44 45 48 49 22"), title: "Trade, transportation, and utilities" }],
  ["1022", { naics: prefixes("51"), title: "Information" }],
  ["1023", { naics: prefixes("52 53"), title: "Financial activities" }],
  ["1024", { naics: prefixes("54-56"), title: "Professional and business services" }],
  ["1025", { naics: prefixes("61 62"), title: "Education and health services" }],
  ["1026", { naics: prefixes("71 72"), title: "Leisure and hospitality" }],
  ["1027", { naics: prefixes("81"), title: "Other services" }],
  ["1028", { naics: prefixes("92"), title: "Public administration" }],
  ["1029", { naics: prefixes("99"), title: "Unclassified" }],
]);

const SECTORS = new Set([...GOODS, ...SERVICES]);
const SECTOR_RANGES = ["31-33", "44-45", "48-49"];
const LONGEST_RANGE = 100;

/** Without the filling that some files add: `236000` and `236///` are `236`. No NAICS code ends in two zeros. */
export function bareCode(code: string): string {
  const bare = code.replace(/[-/]+$/, "").replace(/^(\d\d)[_–]?(33|45|49)$/, (whole, from, to) => {
    return SECTOR_RANGES.includes(`${from}-${to}`) && !/^\d+$/.test(whole) ? `${from}-${to}` : whole;
  });
  if (/^(0+|10+)$/.test(bare) && bare !== "100") return "10";
  return /^\d{4}00$/.test(bare) ? bare.replace(/0+$/, "") : bare;
}

/**
 * The industry of a NAICS or QCEW code, or of a list such as `41, 44-45`. `fileCodes` tells whether `31` is all of
 * manufacturing, as in the Census Bureau's files, or stands beside `32` and `33`.
 */
export function naicsIndustry(written: string, fileCodes?: ReadonlySet<string>): Industry | undefined {
  let code = bareCode(written);
  const aggregate = QCEW_AGGREGATES.get(code);
  if (aggregate) return aggregate;
  const range = SECTOR_RANGES.find((sectors) => sectors.startsWith(`${code}-`));
  if (range && !prefixes(range).some((sector) => sector !== code && fileCodes?.has(sector))) code = range;
  const items = code.split(/,\s*/);
  if (!items.every(isCodeOrRange)) return undefined;
  // In Statistics Canada's lists, 1100 and 2100 are the jobs in a sector that fit none of its subsectors.
  const naics = prefixes(code).filter((prefix) => SECTORS.has(prefix.slice(0, 2)) && !/^\d\d00$/.test(prefix));
  return naics.length > 0 ? { naics, title: NAICS_TITLES.get(code) } : undefined;
}

function isCodeOrRange(item: string): boolean {
  const [, from, to] = /^(\d{2,6})(?:-(\d{2,6}))?$/.exec(item) ?? [];
  if (from === undefined || !SECTORS.has(from.slice(0, 2))) return false;
  return to === undefined || (to.length === from.length && to > from && Number(to) - Number(from) < LONGEST_RANGE);
}
