import { range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";

/** Takes the references to footnotes off some labels, unless that would make different labels alike. */
export type WithoutMarks = (labels: string[]) => string[];

const MOST_FOOTNOTES = 500;

/** Statistics Canada lists numbered footnotes below a table, and puts their bare numbers after labels: `Mining 7 8`. */
export function footnoteMarks(sheet: Sheet): WithoutMarks {
  const last = range(Math.max(0, sheet.rowCount - MOST_FOOTNOTES), sheet.rowCount);
  const start = last.findIndex((row) => /^(footnotes|renvois?) ?:$/i.test(sheet.text(row, 0)));
  if (start < 0) return (labels) => labels;
  const marks = new Set(last.slice(start).map((row) => sheet.text(row, 0)));
  const bare = (label: string): string => {
    const words = label.split(" ");
    while (words.length > 1 && /^\d{1,3}$/.test(words[words.length - 1]) && marks.has(words[words.length - 1]))
      words.pop();
    return words.join(" ");
  };
  return (labels) => {
    const stripped = labels.map(bare);
    return new Set(stripped).size === new Set(labels).size ? stripped : labels;
  };
}
