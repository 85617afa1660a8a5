import { groupBy, maxBy } from "../collections.ts";
import { looseSpelling } from "../words.ts";

/**
 * For texts that differ only in letter case, dashes or a last full stop, the spelling that all should take: the one
 * with most weight, and in a tie one in ordinary title case. Texts without such a twin are not in the map.
 */
export function commonSpellings(weights: Map<string, number>): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const twins of groupBy(weights.keys(), looseSpelling).values()) {
    if (twins.length < 2) continue;
    const common = maxBy(twins, (text) => (weights.get(text) as number) + (/^\P{Ll}.*[a-z]$/u.test(text) ? 0.5 : 0));
    for (const text of twins) spellings.set(text, common);
  }
  return spellings;
}
