import {
  DURABLE,
  GOODS,
  type Industry,
  NATIONAL_UTILITIES,
  NONDURABLE,
  OWNERS,
  prefixes,
  SERVICES,
} from "./industry.ts";
import { NAICS_TITLES } from "./naics-titles.ts";

/**
 * The industry codes of the Current Employment Statistics: two digits for the supersector, then six that are mostly
 * a NAICS code filled with zeros. The tables hold the codes that are not.
 */

/** Farms lie outside total nonfarm, so they get an ownership of their own. */
export const FARMS = "f";

const PRIVATE: [code: string, naics: string | string[], title: string][] = [
  ["05000000", [""], "Total private"],
  ["06000000", GOODS, "Goods-producing"],
  ["08000000", SERVICES, "Private service-providing"],
  ["10000000", "113 21", "Mining and logging"],
  ["15000000", "113 21 23", "Mining, logging, and construction"],
  ["20000000", "23", "Construction"],
  ["30000000", "31-33", "Manufacturing"],
  ["31000000", DURABLE, "Durable goods"],
  ["32000000", NONDURABLE, "Nondurable goods"],
  ["40000000", `42 44 45 48 49 22 ${NATIONAL_UTILITIES}`, "Trade, transportation, and utilities"],
  ["41000000", "42", "Wholesale trade"],
  ["42000000", "44 45", "Retail trade"],
  ["43000000", "48 49 22", "Transportation, warehousing, and utilities"],
  ["50000000", "51", "Information"],
  ["55000000", "52 53", "Financial activities"],
  ["60000000", "54-56", "Professional and business services"],
  ["65000000", "61 62", "Private education and health services"],
  ["70000000", "71 72", "Leisure and hospitality"],
  ["80000000", "81", "Other services"],
  ["10210013", "211 213", "Oil and gas extraction, well drilling, and support activities"],
  ["20230067", "236 237", "Building and heavy construction"],
  ["31330012", "331 332", "Primary and fabricated metals"],
  ["31330035", "333 335", "Machinery and electrical equipment"],
  ["31330045", "334 335", "Computers, electronics, and electrical equipment"],
  ["31330049", "334 339", "Computers, electronics, and miscellaneous manufacturing"],
  ["31334510", "334510", "Electromedical apparatus manufacturing"],
  ["31336001", "3361-3363", "Motor vehicles and parts"],
  ["32310012", "311 312", "Food, beverages, and tobacco"],
  ["32310035", "313-315", "Textiles and apparel"],
  ["32320023", "322 323", "Paper and printing"],
  ["32320045", "324 325", "Petroleum, coal, and chemical products"],
  ["32320046", "324 326", "Petroleum, coal, plastics, and rubber products"],
  ["32329000", "329 312 316", "Beverages, tobacco, and leather"],
  ["42440082", "448 452", "Clothing and general merchandise stores"],
  ["43400089", "48 49", "Transportation and warehousing"],
  ["43480023", "484 492 493", "Trucking, couriers, and warehousing"],
  ["55520012", "521 522", "Credit intermediation and monetary authorities"],
  ["55520045", "524 525", "Insurance, funds, and trusts"],
  ["55523200", "5231 5232", "Securities brokerage and exchanges"],
  ["65620001", "621-623", "Health care"],
  ["65620013", "621-623", "Health care"],
  ["70722590", "722513-722515", "Limited-service eating places"],
];

/** Government is not divided by NAICS, so its parts have letters in place of prefixes. */
const GOVERNMENT: [code: string, owners: string, part: string, title: string][] = [
  ["90000000", OWNERS.government, "", "Government"],
  ["90910000", "1", "", "Federal government"],
  ["90911000", "1", "a", "Federal government, except the Postal Service"],
  ["90912993", "1", "a", "Federal government, except the Postal Service"],
  ["90916220", "1", "aa", "Federal hospitals"],
  ["90919110", "1", "ab", "Department of Defense"],
  ["90913366", "1", "ac", "Federal ship building and repairing"],
  ["90919999", "1", "ad", "Other federal government"],
  ["90919120", "1", "b", "U.S. Postal Service"],
  ["90940000", "23", "", "State and local government"],
  ["90920000", "2", "", "State government"],
  ["90921611", "2", "a", "State government education"],
  ["90922000", "2", "b", "State government, excluding education"],
  ["90922622", "2", "ba", "State hospitals"],
  ["90922920", "2", "bb", "State government general administration"],
  ["90922999", "2", "bc", "Other state government"],
  ["90930000", "3", "", "Local government"],
  ["90931611", "3", "a", "Local government education"],
  ["90936111", "3", "aa", "Local elementary and secondary schools"],
  ["90936112", "3", "ab", "Local junior colleges"],
  ["90932000", "3", "b", "Local government, excluding education"],
  ["90932221", "3", "ba", "Local government utilities"],
  ["90932480", "3", "bb", "Local government transportation"],
  ["90932622", "3", "bc", "Local hospitals"],
  ["90932920", "3", "bd", "Local government general administration"],
  ["90932999", "3", "be", "Other local government"],
];

export const CES_AGGREGATES: ReadonlyMap<string, Industry> = new Map<string, Industry>([
  ["00000000", { naics: [""], owners: OWNERS.all, title: "Total nonfarm" }],
  ["01000000", { naics: [""], owners: OWNERS.all + FARMS, title: "Total wage and salary" }],
  ["11000000", { naics: [""], owners: FARMS, title: "Total farm" }],
  [
    "07000000",
    {
      naics: SERVICES,
      owners: OWNERS.private,
      withGovernment: true,
      title: "Service-providing",
    },
  ],
  ...PRIVATE.map(([code, naics, title]): [string, Industry] => [
    code,
    { naics: typeof naics === "string" ? prefixes(naics) : naics, owners: OWNERS.private, title },
  ]),
  ...GOVERNMENT.map(([code, owners, part, title]): [string, Industry] => [code, { naics: [part], owners, title }]),
]);

const TRADES = ["202381", "202382", "202383", "202389"];

/** Specialty trades are also split into residential (01) and nonresidential (02) work, which cuts across NAICS. */
export const CES_CROSS_FAMILIES: readonly [parent: string, children: string[]][] = [
  ...["202380", ...TRADES].map((stem): [string, string[]] => [`${stem}00`, [`${stem}01`, `${stem}02`]]),
  ...["01", "02"].map((work): [string, string[]] => [`202380${work}`, TRADES.map((stem) => stem + work)]),
];

const SUPERSECTOR = /^(0[015-8]|1[015]|20|3[0-2]|4[0-4]|5[05]|6[05]|[789]0)\d{6}$/;

export const isCesCode = (code: string): boolean => SUPERSECTOR.test(code);

/** `undefined` for a code whose jobs cannot be told from its digits, such as a state's own combination. */
export function cesIndustry(code: string): Industry | undefined {
  const known = CES_AGGREGATES.get(code);
  if (known || !isCesCode(code) || code.startsWith("90")) return known;
  const naics = code.slice(2).replace(/0+$/, "");
  if (naics.length < 2 || /^\d{2,4}0/.test(naics)) return undefined;
  const path = code.startsWith("44") ? NATIONAL_UTILITIES + naics : naics;
  return { naics: [path], owners: OWNERS.private, title: NAICS_TITLES.get(naics) };
}

export function cesTitle(code: string, isNational: boolean): string | undefined {
  if (isNational && code === "43000000") return NAICS_TITLES.get("48-49");
  const trade = /^20(238\d)0([12])$/.exec(code);
  const tradeTitle = trade && NAICS_TITLES.get(trade[1].replace(/0$/, ""));
  if (tradeTitle) return `${tradeTitle}, ${trade[2] === "1" ? "residential" : "nonresidential"}`;
  return cesIndustry(code)?.title;
}
