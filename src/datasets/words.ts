import { listSome as listFirst } from "../input/wording.ts";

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

export function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** What stays the same when a name is typed again, loses a footnote mark such as `1/`, or passes through a program that writes the code 62 as `62.0`. */
export function looseSpelling(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[‐-―]/g, "-")
    .replace(/[‘’]/g, "'")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/ ?: ?/g, ":")
    .replace(/ \d{1,2}\/(?=$|:)/g, "")
    .replace(/(?<=\d)\.0(?=$|:)|(?<=\p{L})\.$/gu, "");
}
