/** Ownerships, written with QCEW's codes: 1 federal, 2 state, 3 local, 4 international, 5 private. */
export const OWNERS = { all: "12345", government: "1234", private: "5" };

/**
 * The jobs that a code or title stands for. Whether one industry contains or overlaps another follows from their
 * ownerships and NAICS prefixes, so no table needs to name each code's parent.
 */
export interface Industry {
  /** NAICS prefixes, of which the first decides the industry's place in a table. `""` is every industry. */
  naics: readonly string[];
  /** Left out where the code or title does not say. */
  owners?: string;
  /** Goods and services, which agencies divide in different ways. */
  domain?: "goods" | "services";
  /** Covers all government besides, as CES's service-providing does. */
  withGovernment?: boolean;
  title?: string;
}

/** The codes in a text such as `21 113-115`. */
export function prefixes(text: string): string[] {
  return text.split(/[\s,]+/).flatMap((item) => {
    const [from, to] = item.split("-").map(Number);
    return to === undefined ? [item] : Array.from({ length: to - from + 1 }, (_, at) => String(from + at));
  });
}

/** A state's CES counts utilities in supersector 43. The nation's puts them beside it, in 44, which this prefix marks. */
export const NATIONAL_UTILITIES = "u";

export const GOODS = prefixes("11 21 23 31-33");
export const SERVICES = prefixes(`42 22 41 44 45 48 49 51-56 61 62 71 72 81 91 92 99 ${NATIONAL_UTILITIES}`);
export const DURABLE = prefixes("321 327 33");
/** 329 is CES's code for beverages, tobacco and leather. */
export const NONDURABLE = prefixes("322-326 329 31");

/** What a file may mean by the names that agencies use in more than one way. The history decides among them. */
export interface Convention {
  /** The ownerships of an industry whose name gives none. */
  owners: string;
  governmentInServices?: boolean;
  utilitiesInGoods?: boolean;
}

export const CONVENTIONS: readonly Convention[] = [
  { owners: OWNERS.private },
  { owners: OWNERS.private, governmentInServices: true },
  { owners: OWNERS.all },
  { owners: OWNERS.all, utilitiesInGoods: true },
];

export const isWholeEconomy = (industry: Industry): boolean => industry.naics[0] === "";

/** An industry as paths: an ownership's digit followed by a NAICS prefix. A path contains those that it begins. */
export function pathsOf(industry: Industry, statedOwners: string | undefined, convention: Convention): string[] {
  const isStated = (industry.owners ?? statedOwners) !== undefined;
  const owners = industry.owners ?? statedOwners ?? defaultOwners(industry, convention);
  let { naics } = industry;
  if (convention.utilitiesInGoods && industry.domain) {
    naics = industry.domain === "goods" ? [...naics, "22"] : naics.filter((prefix) => prefix !== "22");
  }
  const paths = [...owners].flatMap((owner) => naics.map((prefix) => owner + prefix));
  const addsGovernment =
    industry.withGovernment || (industry.domain === "services" && !isStated && convention.governmentInServices);
  return addsGovernment ? [...paths, ...OWNERS.government] : paths;
}

function defaultOwners(industry: Industry, convention: Convention): string {
  if (isWholeEconomy(industry)) return OWNERS.all;
  const isPublicAdministration = /^9[12]/.test(industry.naics[0]);
  return isPublicAdministration && convention.owners === OWNERS.private ? OWNERS.government : convention.owners;
}
