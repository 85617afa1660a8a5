import { plural } from "../input/wording.ts";
import { entryOf } from "./collections.ts";
import { checkLimit } from "./limits.ts";
import type { DatasetOptions } from "./options.ts";

type Total = "bytes" | "files" | "cells" | "lines" | "values" | "segments";

/** A function saves the work of citing each of many rows, since a note shows only the first few. */
export type Example = string | (() => string);

const MOST_EXAMPLES = 5;

/** One reading of a dataset's files: the caller's options, the notes for the caller, and the totals that have limits. */
export class Reading {
  readonly options: DatasetOptions;
  private readonly remarks = new Map<string, { text: string; more: number }>();
  private readonly omissions = new Map<string, { numbers: number; examples: Set<string>; hasMore: boolean }>();
  private readonly totals = new Map<Total, number>();

  constructor(options: DatasetOptions) {
    this.options = options;
  }

  /** Says what was assumed. Of the notes of one kind only the first is shown, so that 80 files do not give 80. */
  note(text: string, kind: string = text): void {
    const first = entryOf(this.remarks, kind, () => ({ text, more: 0 }));
    if (first.text !== text) first.more++;
  }

  /** Says what was left out. The reason completes "Left out 12 numbers ...". */
  omit(reason: string, example: Example, numbers: number): void {
    const omission = entryOf(this.omissions, reason, () => ({
      numbers: 0,
      examples: new Set<string>(),
      hasMore: false,
    }));
    omission.numbers += numbers;
    if (omission.hasMore) return;
    const text = typeof example === "string" ? example : example();
    if (omission.examples.size < MOST_EXAMPLES) omission.examples.add(text);
    else omission.hasMore = !omission.examples.has(text);
  }

  /** Adds to a total, and refuses the dataset once that is beyond its limit. */
  count(total: Total, amount: number, unit: string = total): void {
    this.totals.set(total, this.total(total) + amount);
    checkLimit(this.total(total), total, unit);
  }

  total(total: Total): number {
    return this.totals.get(total) ?? 0;
  }

  notes(): string[] {
    const remarks = Array.from(this.remarks.values(), ({ text, more }) =>
      more === 0 ? text : `${text} The like holds in ${plural(more, "more place")}.`,
    );
    const omissions = Array.from(this.omissions, ([reason, { numbers, examples, hasMore }]) => {
      const what = numbers === 0 ? "text" : plural(numbers, "number");
      return `Left out ${what} ${reason}: ${[...examples].join(", ")}${hasMore ? " and more" : ""}.`;
    });
    return [...remarks, ...omissions];
  }
}
