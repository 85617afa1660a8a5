import type { Dataset } from "../../datasets/dataset.ts";
import { identify } from "./identify.ts";
import type { Identity } from "./identity.ts";
import { isWholeEconomy, OWNERS } from "./industry.ts";
import { ownershipTitle } from "./industry-titles.ts";
import { saysAdjusted } from "./measures.ts";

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
      let title = (ownershipsDiffer ? titleWithOwnership(identity) : identity.title) ?? identity.name;
      if (identity.adjusted && someAreUnadjusted && !saysAdjusted(title)) title += " (seasonally adjusted)";
      return [identity.name, { area: identity.area.title, code: identity.code ?? "", title }];
    }),
  );
}

function titleWithOwnership({ title, code, industry, owners }: Identity): string | undefined {
  if (owners === undefined || owners === OWNERS.all || industry?.owners !== undefined) return title;
  if (industry && isWholeEconomy(industry)) return ownershipTitle(owners);
  const industryTitle = title ?? code;
  return industryTitle && `${industryTitle}, ${ownershipTitle(owners).toLowerCase()}`;
}
