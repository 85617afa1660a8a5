import { RequestError } from "../input/errors.ts";
import { listSome as listFirst } from "../input/wording.ts";
import type { DatasetOptions } from "./options.ts";

/** One value as the file spells it. Every layout is first brought to a list of these. */
export interface Observation {
  series: string;
  date: string;
  value: string | number;
  /** The line of a text file, or the position in a JSON array. */
  position: number;
}

/** What a layout's reader found. */
export interface Extract {
  layout: string;
  observations: Observation[];
  /** Says where an observation stands: `line 12`. */
  locate: (observation: Observation) => string;
  /** The format says that dates are month counters. */
  counters?: boolean;
  /** The format makes a decimal point likely where the numbers themselves do not tell. */
  pointByDefault?: boolean;
  /** The value that the file stops in, without a line break after it. */
  unterminated?: Observation;
}

/** The caller's options, and the notes that tell the caller what was assumed or left out. */
export interface Reading {
  options: DatasetOptions;
  notes: string[];
}

export function invalid(message: string): RequestError {
  return new RequestError("invalid_request", message);
}

export function unreadable(message: string): RequestError {
  return new RequestError("unreadable", message);
}

/** The user's text, short enough for a message. */
export function quote(text: string | number): string {
  const whole = String(text);
  return JSON.stringify(whole.length > 60 ? `${whole.slice(0, 60)}…` : whole);
}

/** A file has many columns and series, so its messages list more of them than a request's. */
export function listSome(items: readonly string[], most = 8): string {
  return listFirst(items, most);
}

/** Lower case without accents, for comparing words. */
export function fold(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** Drops padding and invisible characters, and the `="007"` with which spreadsheets keep leading zeros. */
export function tidy(text: string): string {
  if (/^[!-<>-~]*$/.test(text)) return text;
  const visible = text
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]|(?!\s)\p{Cc}/gu, "")
    .replace(/[０-９．，－／]/g, (fullWidth) => fullWidth.normalize("NFKC"))
    .trim();
  return (/^="(.*)"$/.exec(visible)?.[1] ?? visible).replace(/\s+/g, " ").normalize("NFC");
}
