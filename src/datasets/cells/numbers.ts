export type DecimalMark = "point" | "comma";

/** A `graded` number has a letter after it, as Statistics Canada's `812A`. Outside a value's place it may be a code. */
export type CellKind = "blank" | "missing" | "number" | "graded" | "text";

const MISSING =
  /^(\.{1,3}|[-–—]{1,3}|…|:( ?[a-z]{1,3})?( ?\|?@[a-z])?|\*{1,4}|\?|#?n[/.]?a\.?|#nv|#n\/d|nan|n[./]?[dp]\.?|null|none|\\n|[([](na|nd|[a-z])[)\]]|-\s?\(\w\))$/i;
/** Marks of a value that is confidential or unreliable. As a label, each could be a code. */
const WITHHELD = /^([xXFCDSNcs]|suppressed|confidential|withheld)$/i;
/** Marks of a preliminary, revised or estimated value, Eurostat's flags, and references to footnotes. */
const FLAG =
  /(?<=\d)(\s?(\([a-z]{1,2}\)|\[[a-z]{1,2}\]|\(\d\)|\[note \d+\]|[prPR]|\([PRCE]\)|\[[PRCE]\]|\*+|[†‡¹²³ᵖʳ])| [bcdefimnprsuz]{1,3})$/;
const LEADING_FLAG = /^\([pr]\) ?(?=\d)/i;
const GRADE = /(?<=\d) ?[A-Fe]$|(?<=^0)s$/;

function numberPattern(decimal: string, grouping: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?:[${grouping} '’]\\d{3})+|[1-9]\\d?(?:[${grouping}]\\d{2})+[${grouping}]\\d{3}`;
  return new RegExp(`^[-+]?(?:(?:${grouped}|\\d+)(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`, "i");
}

const PATTERNS: Record<DecimalMark, RegExp> = { point: numberPattern(".", ","), comma: numberPattern(",", ".") };

/** The number that a cell spells, without its flags, currency or percent sign. */
export function parseNumber(text: string, mark: DecimalMark = "point"): number | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  if (text.length > 64) return undefined;
  const bare = text
    .replace(FLAG, "")
    .replace(LEADING_FLAG, "")
    .replace(/^'|[$€£] ?| ?[€%]$/g, "")
    .replace(/^[−–]/, "-")
    .replace(/^(.+)-$/, "-$1")
    // Accountants' negatives. A single digit in brackets may as well be a footnote.
    .replace(/^\((.{2,})\)$/, "-$1");
  if (!PATTERNS[mark].test(bare)) return undefined;
  const value = Number(mark === "point" ? bare.replace(/[, '’]/g, "") : bare.replace(/[. '’]/g, "").replace(",", "."));
  return Number.isFinite(value) ? value : undefined;
}

/** As `parseNumber`, for a cell that is known to hold a value. */
export function parseValue(text: string, mark: DecimalMark): number | undefined {
  return parseNumber(text, mark) ?? (GRADE.test(text) ? parseNumber(text.replace(GRADE, ""), mark) : undefined);
}

export function isNumber(text: string): boolean {
  return (parseNumber(text, "point") ?? parseNumber(text, "comma")) !== undefined;
}

export function isWithheld(text: string): boolean {
  return WITHHELD.test(text);
}

export function cellKind(text: string): CellKind {
  if (text === "") return "blank";
  if (isNumber(text)) return "number";
  if (MISSING.test(text)) return "missing";
  return GRADE.test(text) && isNumber(text.replace(GRADE, "")) ? "graded" : "text";
}
