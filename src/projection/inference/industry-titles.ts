import { CES_AGGREGATES } from "./ces.ts";
import { DURABLE, type Industry, NONDURABLE, OWNERS, prefixes } from "./industry.ts";
import { QCEW_AGGREGATES } from "./naics.ts";
import { NAICS_TITLES } from "./naics-titles.ts";

const FILLER_WORDS = new Set(
  "and the of total all industry industries sector sectors supersector domain employment employed employees jobs payroll payrolls covered ownership ownerships".split(
    " ",
  ),
);
const SPELLINGS: Record<string, string> = {
  mfg: "manufacturing",
  govt: "government",
  gov: "government",
  svcs: "service",
  producing: "providing",
  nonagricultural: "nonfarm",
  excluding: "except",
};

/** Employment services and payroll services are industries. */
const isService = (word: string, next = ""): boolean => /^(employment|payroll) services$/.test(`${word} ${next}`);

/** What is left of a title without case, punctuation, plurals, footnote numbers and words that add nothing. */
function titleKey(title: string): string | undefined {
  const words = title.toLowerCase().match(/\p{L}+/gu);
  // "Total 2" may be a footnote, but "Industry 2" and "Sector 2" are names.
  if (!words?.some((word) => !/^(industry|sector|and|the|of)$/.test(word))) return undefined;
  return words
    .filter((word, at) => !FILLER_WORDS.has(word) || isService(word, words[at + 1]))
    .map((word) => (Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : word.replace(/s$/, "")))
    .join("");
}

const OWNERSHIP_TITLES: Record<string, string> = {
  [OWNERS.all]: "Total, all ownerships",
  [OWNERS.private]: "Private",
  [OWNERS.government]: "Government",
  "1": "Federal government",
  "2": "State government",
  "3": "Local government",
  "4": "International government",
  "23": "State and local government",
  "2345": "Total, except federal government",
};

const OWNERSHIP_WORDS: [owners: string, titles: string][] = [
  [OWNERS.all, "total"],
  [OWNERS.private, "private|private nonfarm"],
  [OWNERS.government, "government|public"],
  ["1", "federal|federal government"],
  ["2", "state|state government"],
  ["3", "local|local government"],
  ["4", "international government"],
  ["23", "state and local|state and local government"],
  ["2345", "total U.I. covered"],
];

const OWNERSHIPS = new Map(
  OWNERSHIP_WORDS.flatMap(([owners, titles]) => titles.split("|").map((title) => [titleKey(title), owners])),
);
const OWNERSHIP_CODES: Record<string, string> = { 0: OWNERS.all, 8: OWNERS.government, 9: "2345" };

export const ownershipTitle = (owners: string): string => OWNERSHIP_TITLES[owners];

/** The ownerships of a title such as `Local government`, or of one of QCEW's codes. */
export function ownersOf(text: string): string | undefined {
  // States' files write the same codes as 05 or as 50.
  const code = /^(0?[0-589]|[1-589]0)$/.test(text) ? text.replace(/^0(?=.)|(?<=.)0$/, "") : undefined;
  if (code) return OWNERSHIP_CODES[code] ?? code;
  const key = titleKey(text);
  return key === undefined ? undefined : OWNERSHIPS.get(key);
}

/** Other names for the industries, and the combinations that have no code. The first is the title to show. */
const OTHER_TITLES: [naics: string | readonly string[], titles: string][] = [
  [DURABLE, "Durable goods|durable|durable goods manufacturing|manufacturing durable goods|durable manufacturing"],
  [
    NONDURABLE,
    "Nondurable goods|nondurable|nondurable goods manufacturing|manufacturing nondurable goods|nondurable manufacturing",
  ],
  ["11", "Agriculture, forestry and fishing"],
  ["111 112 1151 1152", "Agriculture"],
  ["113 114 1153 21", "Forestry, fishing, mining, quarrying, oil and gas"],
  ["11 21 23", "Natural resources, mining and construction"],
  ["21", "Mining"],
  ["42 44 45", "Wholesale and retail trade|trade"],
  ["42", "Wholesale"],
  ["44 45", "Retail"],
  ["445", "Food and beverage stores"],
  // These were renumbered in 2022, and a title does not tell which numbering its file follows.
  ["455 452", "General merchandise retailers|general merchandise stores"],
  ["4551", "Department stores"],
  ["4571", "Gasoline stations"],
  ["48 49 22", "Transportation and utilities"],
  ["51", "Information and cultural industries"],
  ["51 71", "Information, culture and recreation"],
  ["52 53", "Finance, insurance, real estate, rental and leasing|finance, insurance, real estate and leasing"],
  ["54", "Professional and technical services"],
  ["55", "Management of companies"],
  ["55 56", "Business, building and other support services"],
  ["56", "Administrative and waste services|administrative and support and waste management services"],
  ["61", "Private educational services"],
  ["61 62", "Educational and health services"],
  ["721", "Accommodation services"],
  ["99", "Unclassified establishments|nonclassifiable establishments"],
];

const BY_TITLE = new Map<string | undefined, Industry>();

function add(title: string, industry: Industry): void {
  const key = titleKey(title);
  if (!BY_TITLE.has(key)) BY_TITLE.set(key, industry);
}

for (const industry of QCEW_AGGREGATES.values()) add(industry.title as string, industry);
add("goods", QCEW_AGGREGATES.get("101") as Industry);
add("services", QCEW_AGGREGATES.get("102") as Industry);
add("private services", CES_AGGREGATES.get("08000000") as Industry);
for (const [owners, titles] of OWNERSHIP_WORDS) {
  for (const title of titles.split("|")) add(title, { naics: [""], owners, title: ownershipTitle(owners) });
}
for (const [naics, titles] of OTHER_TITLES) {
  const industry = { naics: typeof naics === "string" ? prefixes(naics) : naics, title: titles.split("|")[0] };
  for (const title of titles.split("|")) add(title, industry);
}
for (const [code, title] of NAICS_TITLES) add(title, { naics: prefixes(code), title });
for (const industry of CES_AGGREGATES.values()) {
  const title = industry.title as string;
  const saysOwner = industry.owners !== OWNERS.private || /private/i.test(title);
  add(title, saysOwner ? industry : { ...industry, owners: undefined });
}
add("State government educational services", CES_AGGREGATES.get("90921611") as Industry);
add("Local government educational services", CES_AGGREGATES.get("90931611") as Industry);
add("Nonfarm wage and salary", CES_AGGREGATES.get("00000000") as Industry);

/** The industry that a title or a word such as `durable` names, if it is a well-known one. */
export function titledIndustry(title: string): Industry | undefined {
  const key = titleKey(title);
  return key === undefined ? undefined : BY_TITLE.get(key);
}
