import { headingKey, type Role, roleOf } from "../cells/headings.ts";
import { entryOf, groupBy, memoized } from "../collections.ts";
import type { Reading } from "../reading.ts";
import type { Segment, Table } from "../segment.ts";
import { quote } from "../words.ts";
import { MonthTable } from "./months.ts";
import { commonSpellings } from "./spelling.ts";

/** A column of labels, in all the tables that have its heading. */
export interface Field {
  at: number;
  heading: string;
  role: Role | undefined;
  isMinor: boolean;
}

/** The rows that have the same labels, in any of the tables. A label is missing where a table lacks the column. */
export interface Subject {
  labels: (string | undefined)[];
  segments: Segment[];
}

export function keyOf(fields: Field[]): (subject: Subject) => string {
  return ({ labels }) => fields.map(({ at }) => labels[at]).join("\n");
}

export function subjectsOf(segments: Segment[]): { fields: Field[]; subjects: Subject[] } {
  const fields = new Map<string, Field>();
  const placesOf = memoized((table: Table): number[] =>
    table.fields.map(({ heading, isMinor }, nth) => {
      const repeats = table.fields
        .slice(0, nth)
        .filter((other) => headingKey(other.heading) === headingKey(heading)).length;
      return entryOf(fields, `${headingKey(heading)} ${repeats}`, () => ({
        at: fields.size,
        heading,
        role: roleOf(heading),
        isMinor,
      })).at;
    }),
  );
  const subjects = new Map<string, Subject>();
  for (const segment of segments) {
    const labels: Subject["labels"] = [];
    for (const [nth, at] of placesOf(segment.context.table).entries()) labels[at] = segment.rowLabels[nth];
    entryOf(subjects, JSON.stringify(labels), () => ({ labels, segments: [] })).segments.push(segment);
  }
  return { fields: [...fields.values()], subjects: [...subjects.values()] };
}

/** How many values are left if the subjects that agree in some fields make one series, with one value a month. */
export function valuesKept(subjects: Subject[], some: Field[]): number {
  const months = new MonthTable();
  let count = 0;
  for (const group of groupBy(subjects, keyOf(some)).values()) {
    months.clear();
    for (const { segments } of group) for (const segment of segments) count += months.add(segment);
  }
  return count;
}

/** Gives labels such as `RETAIL` and `Retail.` one spelling, unless they have values for the same months. */
export function respelled(all: Subject[], fields: Field[], reading: Reading): Subject[] {
  let subjects = all;
  for (const { at } of fields) {
    const weights = new Map<string, number>();
    for (const { labels, segments } of subjects) {
      const label = labels[at];
      if (label)
        weights.set(
          label,
          segments.reduce((sum, { months }) => sum + months.length, weights.get(label) ?? 0),
        );
    }
    const spellings = commonSpellings(weights);
    if (spellings.size === 0) continue;
    const changed = subjects.map(({ labels, segments }) => ({
      segments,
      labels: labels.map((label, nth) => (nth === at && spellings.get(label ?? "")) || label),
    }));
    if (valuesKept(changed, fields) < valuesKept(subjects, fields)) continue;
    const [odd, common] = [...spellings].find(([text, spelling]) => text !== spelling) as [string, string];
    reading.note(`${quote(odd)} was read as ${quote(common)}.`, "spelling");
    subjects = changed;
  }
  return subjects;
}
