import { range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";

/** Takes the references to footnotes off some labels, unless that would make different labels alike. */
export type WithoutMarks = (labels: string[]) => string[];

const MOST_FOOTNOTES = 500;

/**
 * US agencies write `Retail 1/`. Statistics Canada lists numbered footnotes below a table, and puts their bare numbers
 * after labels: `Mining 7 8`.
 */
export function footnoteMarks(sheet: Sheet): WithoutMarks {
  const last = range(Math.max(0, sheet.rowCount - MOST_FOOTNOTES), sheet.rowCount);
  const start = last.findIndex((row) => /^(footnotes|renvois?) ?:$/i.test(sheet.text(row, 0)));
  const listed = new Set(start < 0 ? [] : last.slice(start).map((row) => sheet.text(row, 0)));
  const isMark = (word: string): boolean => /^\d{1,2}\/$/.test(word) || (/^\d{1,3}$/.test(word) && listed.has(word));
  const bare = (label: string): string => {
    const words = label.split(" ");
    while (words.length > 1 && isMark(words[words.length - 1])) words.pop();
    return words.join(" ");
  };
  return (labels) => {
    if (listed.size === 0 && !labels.some((label) => label.endsWith("/"))) return labels;
    const stripped = labels.map(bare);
    return new Set(stripped).size === new Set(labels).size ? stripped : labels;
  };
}
