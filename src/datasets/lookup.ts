import { distance } from "fastest-levenshtein";
import { RequestError } from "../input/errors.ts";
import { listSome, quote } from "../input/wording.ts";
import type { Dataset, DatasetSeries } from "./dataset.ts";
import { looseSpelling } from "./words.ts";

/** Series by name. Only their titles matter here, so the totals of a hierarchy can be looked up too. */
export type Titled = ReadonlyMap<string, { title?: string }>;

/** From a spelling without letter case to the real names that it can mean. */
type Index = Map<string, string[]>;

/** Longer texts are compared by their start, which bounds the time that a suggestion takes. */
const COMPARED_LENGTH = 100;

const indexes = new WeakMap<Titled, { size: number; names: Index; titles: Index }>();

function add(index: Index, spelling: string, name: string): void {
  const key = looseSpelling(spelling);
  const names = index.get(key);
  if (names) names.push(name);
  else index.set(key, [name]);
}

function indexesOf(dataset: Titled): { names: Index; titles: Index } {
  const known = indexes.get(dataset);
  if (known?.size === dataset.size) return known;
  const built = { size: dataset.size, names: new Map(), titles: new Map() };
  for (const [name, { title }] of dataset) {
    add(built.names, name, name);
    if (!title) continue;
    add(built.titles, title, name);
    // Where every area has the title, "Cayuga County:Manufacturing" finds "Cayuga County:30000000".
    if (name.includes(":")) add(built.titles, name.slice(0, name.lastIndexOf(":") + 1) + title, name);
  }
  indexes.set(dataset, built);
  return built;
}

/** The real names that a text can mean: an exact name, or else names in any letter case, or else titles. */
export function matchingNames(dataset: Titled, wanted: string): readonly string[] {
  if (dataset.has(wanted)) return [wanted];
  if (dataset.has(wanted.trim())) return [wanted.trim()];
  const { names, titles } = indexesOf(dataset);
  return names.get(looseSpelling(wanted)) ?? titles.get(looseSpelling(wanted)) ?? [];
}

/** The series whose name or title is spelled most like the text, if any is near. */
export function nearestName(dataset: Titled, wanted: string): string | undefined {
  const text = looseSpelling(wanted).slice(0, COMPARED_LENGTH);
  const { names, titles } = indexesOf(dataset);
  // Counting edits would prefer the right industry in the wrong area to `Cayuga County:30` for `Cayuga:30`.
  const colon = text.lastIndexOf(":");
  for (const [spelling, [name]] of colon > 0 ? [...names, ...titles] : []) {
    if (spelling.startsWith(text.slice(0, colon)) && spelling.endsWith(text.slice(colon))) return name;
  }
  let nearest: string | undefined;
  let containing: string | undefined;
  let fewestEdits = Math.max(2, Math.ceil(text.length / 3) + 1);
  for (const index of [names, titles]) {
    for (const [whole, [name]] of index) {
      const spelling = whole.slice(0, COMPARED_LENGTH);
      if (text !== "" && spelling.includes(text)) containing ??= name;
      if (Math.abs(spelling.length - text.length) >= fewestEdits) continue;
      const edits = distance(spelling, text);
      if (edits < fewestEdits) [nearest, fewestEdits] = [name, edits];
    }
  }
  return nearest ?? containing;
}

/** The real name of the series with this name or unambiguous title, in any letter case. Throws a `RequestError`. */
export function resolveName(dataset: Titled, wanted: string): string {
  const matches = matchingNames(dataset, wanted);
  if (matches.length === 1) return matches[0];
  const listed = (names: readonly string[]): string => listSome(names.map((name) => quote(name)));
  if (matches.length > 1) {
    throw new RequestError(
      "invalid_request",
      `${quote(wanted)} fits ${matches.length} series of the dataset: ${listed(matches)}. Use one of these names.`,
    );
  }
  const nearest = nearestName(dataset, wanted);
  const title = nearest && dataset.get(nearest)?.title;
  const suggestion = nearest ? ` Did you mean ${quote(nearest)}${title ? ` (${title})` : ""}?` : "";
  throw new RequestError(
    "invalid_request",
    `The dataset has no series ${quote(wanted)}.${suggestion} Use one of its names, such as ${listed([...dataset.keys()])}.`,
  );
}

export function findSeries(dataset: Dataset, wanted: string): DatasetSeries {
  return dataset.get(resolveName(dataset, wanted)) as DatasetSeries;
}
