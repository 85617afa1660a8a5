import { distance } from "fastest-levenshtein";
import type { Fields } from "../../input/json.ts";
import { quote } from "../../input/wording.ts";
import { requestSchema } from "../request.ts";

const REQUEST_FIELDS: ReadonlySet<string> = new Set(Object.keys(requestSchema.shape));
const MOST_REPORTED = 5;

/** An unknown field whose name is nearly that of a known one. */
export interface Misspelling {
  readonly sent: string;
  readonly meant: string;
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, "");
}

function differsBySwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return b === a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2);
}

/** The known name that differs by one letter or one swap of neighbours at most, apart from case and separators. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const sent = lettersOf(name);
  for (const candidate of known) {
    if (sent.length > candidate.length + 1) continue;
    const letters = lettersOf(candidate);
    if (Math.abs(letters.length - sent.length) > 1) continue;
    if (distance(sent, letters) <= 1 || differsBySwap(sent, letters)) return candidate;
  }
  return undefined;
}

export function findMisspellings(fields: Fields): Misspelling[] {
  const found: Misspelling[] = [];
  for (const sent of Object.keys(fields)) {
    const meant = REQUEST_FIELDS.has(sent) ? undefined : nearestName(sent, REQUEST_FIELDS);
    if (meant && found.push({ sent, meant }) === MOST_REPORTED) break;
  }
  return found;
}

export function describeMisspelling({ sent, meant }: Misspelling): string {
  return `The field ${quote(sent)} is unknown and was ignored. Did you mean ${meant}?`;
}
