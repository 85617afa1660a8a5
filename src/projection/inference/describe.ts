import type { Dataset } from "../../datasets/dataset.ts";
import { identify } from "./identify.ts";
import type { Identity } from "./identity.ts";
import { isWholeEconomy, NATIONAL_UTILITIES, OWNERS } from "./industry.ts";
import { ownershipTitle } from "./industry-titles.ts";
import { saysAdjusted } from "./measures.ts";
import { NAICS_TITLES } from "./naics-titles.ts";

export interface SeriesDescription {
  /** Empty if the file names none. */
  area: string;
  /** Empty if the file gives none. */
  code: string;
  /** The file's title, or that of a well-known code, or else the series' name. */
  title: string;
}

/** The area, code and title of every series. What a name means depends on the others, so give the whole dataset. */
export function describeSeries(dataset: Dataset): Map<string, SeriesDescription> {
  const identities = identify(dataset);
  const ownershipsDiffer = new Set(identities.map(({ owners }) => owners)).size > 1;
  const someAreUnadjusted = identities.some(({ adjusted }) => !adjusted);
  return new Map(
    identities.map((identity) => {
      const plain = identity.title ?? titleFromAbove(identity);
      let title = (ownershipsDiffer ? withOwnership(plain, identity) : plain) ?? identity.name;
      if (identity.adjusted && someAreUnadjusted && !saysAdjusted(title)) title += " (seasonally adjusted)";
      return [identity.name, { area: identity.area.title, code: identity.code ?? "", title }];
    }),
  );
}

/** A detailed code that has no built-in title is described by the nearest industry above it that has one. */
function titleFromAbove({ industry }: Identity): string | undefined {
  const digits = industry?.naics.length === 1 ? industry.naics[0].replace(NATIONAL_UTILITIES, "") : "";
  for (let length = digits.length - 1; length >= 2; length--) {
    const above = NAICS_TITLES.get(digits.slice(0, length));
    if (above) return `Part of ${above.toLowerCase()} (${digits})`;
  }
  return undefined;
}

function withOwnership(title: string | undefined, { code, industry, owners }: Identity): string | undefined {
  if (owners === undefined || owners === OWNERS.all || industry?.owners !== undefined) return title;
  if (industry && isWholeEconomy(industry)) return ownershipTitle(owners);
  const industryTitle = title ?? code;
  return industryTitle && `${industryTitle}, ${ownershipTitle(owners).toLowerCase()}`;
}
