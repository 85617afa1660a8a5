import { groupBy, range } from "../collections.ts";
import type { Sheet } from "../sheet.ts";
import { type Body, sectionIndexes } from "./body.ts";
import type { WithoutMarks } from "./footnote-marks.ts";
import { type Grouping, groupRows, idsOf, isWrittenOnce, pairCount } from "./grouping.ts";

export interface RowLabels {
  /** For each data row, an index into `labels`. */
  groupOf: Grouping;
  /** The different combinations of cells in the columns of labels. */
  labels: string[][];
}

function filledDown(ids: Int32Array): Int32Array {
  const filled = ids.slice();
  for (let at = 1; at < filled.length; at++) filled[at] ||= filled[at - 1];
  return filled;
}

/**
 * A blank label means "as above" where rows could not be told apart otherwise, where time runs on below it, and in
 * a column of words that groups a fuller one. Elsewhere it is blank, as the code of a total is.
 */
function withGroupLabels(sheet: Sheet, columns: Int32Array[], body: Body): Int32Array[] {
  const sparse = columns.filter(isWrittenOnce);
  if (sparse.length === 0) return columns;
  const { length } = body.rows;
  const byTime = groupRows([body.timeOf, sectionIndexes(body)], length);
  const runsOn = (ids: Int32Array): boolean => ids.every((id, at) => id !== 0 || byTime[at] !== byTime[at - 1]);
  const toldApart = (all: Int32Array[]): number => pairCount(groupRows(all, length), byTime);
  const filled = columns.map((ids) => (sparse.includes(ids) ? filledDown(ids) : ids));
  if (toldApart(filled) > toldApart(columns)) return filled;
  const groupsNext = (ids: Int32Array, at: number): boolean =>
    /\p{Ll}{2}/u.test(sheet.textOf(ids[0])) && columns.slice(at + 1).some((next) => !next.includes(0));
  return columns.map((ids, at) => (sparse.includes(ids) && (runsOn(ids) || groupsNext(ids, at)) ? filled[at] : ids));
}

/** For each row, the labels of the less indented rows above it, nearest first. */
function ancestorsOf(sheet: Sheet, rows: number[], labelAt: (at: number) => string): string[][] {
  const open: number[] = [];
  return rows.map((row, at) => {
    while (open.length > 0 && sheet.indent(rows[open[open.length - 1]]) >= sheet.indent(row)) open.pop();
    const ancestors = open.map(labelAt).reverse();
    open.push(at);
    return ancestors;
  });
}

/** In an indented table a label may stand under several parents, and gets the nearest one that differs in front. */
function qualifyByIndent(sheet: Sheet, body: Body, { groupOf, labels }: RowLabels): void {
  const { rows } = body;
  const indented = rows.findIndex((row) => sheet.indent(row) !== sheet.indent(rows[0]));
  if (indented < 0 || body.times.length > 1) return;
  const column = labels[groupOf[indented]].findLastIndex((label) => /\p{L}/u.test(label));
  const ancestors = ancestorsOf(sheet, rows, (at) => labels[groupOf[at]][column]);
  const sections = sectionIndexes(body);
  for (const twins of groupBy(range(0, rows.length), (at) => `${sections[at]} ${groupOf[at]}`).values()) {
    if (twins.length < 2 || column < 0) continue;
    const depths = range(0, Math.max(...twins.map((at) => ancestors[at].length)));
    const choices = [
      ...depths.map((depth) => (at: number) => ancestors[at][depth] ?? ""),
      (at: number) => ancestors[at].toReversed().join(":"),
    ];
    const parentOf = choices.find((choice) => new Set(twins.map(choice)).size === twins.length);
    for (const at of twins) {
      const own = labels[groupOf[at]];
      if (parentOf?.(at)) groupOf[at] = labels.push(own.with(column, `${parentOf(at)}:${own[column]}`)) - 1;
    }
  }
}

/** A program that took a column of codes for numbers writes every one with a decimal: `62.0`. */
function asCodes(labels: string[]): string[] {
  return labels.every((label) => /^(\d+\.0)?$/.test(label)) ? labels.map((label) => label.slice(0, -2)) : labels;
}

/** Sorts the data rows by their labels. */
export function rowLabels(sheet: Sheet, body: Body, columns: number[], withoutMarks: WithoutMarks): RowLabels {
  const ids = withGroupLabels(
    sheet,
    columns.map((column) => idsOf(sheet, body.rows, column)),
    body,
  );
  const groupOf = groupRows(ids, body.rows.length);
  const firstRows: number[] = [];
  for (let at = 0; at < groupOf.length; at++) firstRows[groupOf[at]] ??= at;
  const texts = ids.map((column) => asCodes(withoutMarks(firstRows.map((at) => sheet.textOf(column[at])))));
  const grouped = { groupOf, labels: firstRows.map((_, group) => texts.map((column) => column[group])) };
  qualifyByIndent(sheet, body, grouped);
  return grouped;
}
