import { memoized } from "../../datasets/collections.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import { type CodeAndTitle, splitCode } from "./codes.ts";
import { type Labelled, labelReader } from "./labels.ts";
import { LONGEST_TEXT } from "./measures.ts";
import { type NameParts, readNames, splitName } from "./name-parts.ts";
import { readSeriesId, type SeriesId } from "./series-ids.ts";

/** What each source says of a series, from the surest to the least sure, and its code and title as written. */
export interface Clues extends CodeAndTitle {
  name: string;
  id?: SeriesId;
  labelled: Labelled;
  named: NameParts;
}

export function cluesOf(dataset: Dataset): Clues[] {
  const readLabels = labelReader(dataset);
  const entries = [...dataset].map(([name, { title, labels }]) => {
    const labelled = readLabels(labels);
    const parts = splitName(name).filter((part) => !labelled.understood.has(part));
    // In a label, only the long ids of BLS are sure to be ids.
    const longIds = [...labelled.others.values()].filter((text) => /\d{8}/.test(text));
    const id = [...parts, ...longIds].map(readSeriesId).find(Boolean);
    return { name, title: title?.trim(), labelled, id, parts: id?.code ? [] : parts };
  });
  const names = readNames(entries.map(({ parts }) => parts));
  const split = memoized(
    (text: string): CodeAndTitle => (text.length > LONGEST_TEXT ? { title: text } : splitCode(text)),
  );

  return entries.map(({ name, id, title, labelled }, at) => {
    const named = names[at];
    const texts = [title, named.industry, ...labelled.industries].flatMap((text) => (text ? [split(text)] : []));
    const code = id?.code ?? texts.find((text) => text.code)?.code;
    const titles = texts.flatMap((text) => text.title ?? []);
    // A key such as v2057812 serves as the title only if there is nothing else.
    const inWords = titles.find((text) => text === title || !/^\w*\d\w*$/.test(text));
    return { name, id, labelled, named, code, title: inWords ?? (code === undefined ? titles[0] : undefined) };
  });
}
