import { groupBy } from "../../datasets/collections.ts";
import type { Clues } from "./clues.ts";
import type { Identity } from "./identity.ts";

/** Two areas of one name, such as two states' Orange County, get their other labels added to it. */
export function separateAreas(identities: Identity[], clues: Clues[]): void {
  for (const namesakes of groupBy(identities.keys(), (at) => identities[at].area.title).values()) {
    const qualifiers = new Set(namesakes.map((at) => clues[at].labelled.areaQualifier));
    if (qualifiers.size < 2 || qualifiers.has("")) continue;
    for (const at of namesakes) {
      const { area } = identities[at];
      identities[at].area = { ...area, title: `${area.title} (${clues[at].labelled.areaQualifier})` };
    }
  }
}

/** Where series still look alike, the coarsest labels that tell them apart divide the file into tables. */
export function separateTables(identities: Identity[], clues: Clues[]): void {
  const keyOf = ({ table, area, industryKey, adjusted, measure }: Identity): string =>
    [table, area.title, industryKey, adjusted, measure?.what].join("\n");
  const others = clues.map(unexplained);
  const countWith = (heading: string): number =>
    new Set(identities.map((identity, at) => `${keyOf(identity)}\n${others[at].get(heading) ?? ""}`)).size;
  let count = new Set(identities.map(keyOf)).size;
  if (count === identities.length) return;
  const headings = [...new Set(others.flatMap((labels) => [...labels.keys()]))]
    .map((heading) => ({ heading, size: new Set(others.map((labels) => labels.get(heading))).size }))
    .filter(({ size }) => size > 1 && size < identities.length)
    .sort((a, b) => a.size - b.size);
  for (const { heading } of headings) {
    const separated = countWith(heading);
    if (separated === count) continue;
    count = separated;
    for (const [at, identity] of identities.entries()) identity.table += `\n${others[at].get(heading) ?? ""}`;
  }
}

/** The labels and the parts of the name that have no known meaning. No heading begins with a line break. */
function unexplained({ labelled, named }: Clues): Map<string, string> {
  const spareParts = labelled.area ? named.area?.title : undefined;
  return new Map([...labelled.others, ["\nmeasure", named.measureText], ["\nname", spareParts ?? ""]]);
}
