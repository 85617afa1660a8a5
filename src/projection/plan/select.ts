import type { Dataset } from "../../datasets/dataset.ts";
import { matchingNames, nearestName } from "../../datasets/lookup.ts";
import { invalid } from "../../input/errors.ts";
import { quote } from "../../input/wording.ts";
import { selectEmployment } from "../inference/index.ts";
import { checkLimit, type ProjectionOptions } from "../inputs.ts";

export interface Selection {
  names: string[];
  /** Why each of the others is left out. */
  reasons: Map<string, string>;
  notes: string[];
}

/** Whether the text is the pieces in order, with anything between them. A regular expression could take very long. */
function fitsPieces(text: string, pieces: readonly string[]): boolean {
  const last = pieces[pieces.length - 1];
  if (!text.startsWith(pieces[0])) return false;
  let at = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}

function namesFitting(dataset: Dataset, pattern: string, option: string): readonly string[] {
  let names = matchingNames(dataset, pattern);
  if (names.length === 0 && pattern.includes("*")) {
    const pieces = pattern.toLowerCase().split("*");
    const fits = (text: string | undefined): boolean => text !== undefined && fitsPieces(text.toLowerCase(), pieces);
    names = [...dataset].filter(([name, { title }]) => fits(name) || fits(title)).map(([name]) => name);
  }
  if (names.length > 0) return names;
  const nearest = nearestName(dataset, pattern);
  throw invalid(
    `No series fits ${quote(pattern)} in ${option}. ${nearest ? `Did you mean ${quote(nearest)}?` : "Give a name or a title, in which * stands for any text."}`,
  );
}

/** The series that count jobs, or that the hierarchy names, as far as `select` and `exclude` allow. */
export function selectSeries(
  dataset: Dataset,
  { select = [], exclude = [] }: ProjectionOptions,
  inHierarchy: ReadonlySet<string>,
): Selection {
  const wildcards = [...select, ...exclude].filter((pattern) => pattern.includes("*"));
  checkLimit(wildcards.length, "wildcards", "patterns with a *");
  const { leftOut, notes } = selectEmployment(dataset);
  const reasons = new Map(
    leftOut.filter(({ name }) => !inHierarchy.has(name)).map(({ name, reason }) => [name, reason]),
  );

  if (select.length > 0) {
    const selected = new Set(
      select.flatMap((pattern) => {
        const names = namesFitting(dataset, pattern, "select");
        const jobs = names.filter((name) => !reasons.has(name));
        // Someone who asks only for series that seem not to count jobs means to have them.
        return jobs.length > 0 ? jobs : names;
      }),
    );
    for (const name of dataset.keys()) {
      if (selected.has(name)) reasons.delete(name);
      else if (!reasons.has(name)) reasons.set(name, "It is not among the selected series.");
    }
  }
  for (const pattern of exclude) {
    for (const name of namesFitting(dataset, pattern, "exclude")) reasons.set(name, "It is among the excluded series.");
  }
  return { names: [...dataset.keys()].filter((name) => !reasons.has(name)), reasons, notes };
}
