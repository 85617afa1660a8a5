import { describeMonth } from "./months.ts";

const QUOTED_LENGTH = 200;
const LISTED_ITEMS = 5;

/** A caller's text as a message shows it: in quotes, on one line, and of bounded length. */
export function quote(text: string, length: number = QUOTED_LENGTH): string {
  return JSON.stringify(text.length > length ? `${text.slice(0, length)}...` : text);
}

/** Any value that a caller sent, briefly. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value, 40);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** The first few items, and a count of the rest. */
export function listSome(items: readonly string[], most: number = LISTED_ITEMS): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Consecutive months, both ends included. */
export interface MonthRange {
  readonly from: number;
  readonly to: number;
}

export function describeRange({ from, to }: MonthRange): string {
  return from === to ? describeMonth(from) : `${describeMonth(from)} to ${describeMonth(to)}`;
}
