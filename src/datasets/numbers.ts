import { type Extract, invalid, type Observation, quote, type Reading } from "./reading.ts";

type DecimalMark = "point" | "comma";

const MISSING =
  /^(|\.{1,3}|[-–—]{1,3}|…|:|\*{1,3}|\?|#?n[/.]?a\.?|#nv|#n\/d|nan|n\.?d\.?|null|none|\\n|\((na|nd|[a-z])\)|-\s?\(\w\))$/i;
/** Marks of a preliminary, revised, corrected or estimated value. */
const FLAG = /(?<=\d)\s?(\([prce]\)|\[[prce]\]|[pr]|\*)$/i;

function numberPattern(decimal: string, grouping: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?:[${grouping} '’]\\d{3})+|[1-9]\\d?(?:[${grouping}]\\d{2})+[${grouping}]\\d{3}`;
  return new RegExp(`^[-+]?(?:(?:${grouped}|\\d+)(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`, "i");
}

const PATTERNS: Record<DecimalMark, RegExp> = { point: numberPattern(".", ","), comma: numberPattern(",", ".") };

export function parseNumber(text: string, mark: DecimalMark = "point"): number | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  if (text.length > 64) return undefined;
  const bare = text
    .replace(FLAG, "")
    .replace(/^'|[$€£] ?| ?[€%]$/g, "")
    .replace(/^[−–]/, "-")
    .replace(/^(.+)-$/, "-$1")
    // Accountants' negatives. A single digit in brackets may as well be a footnote.
    .replace(/^\((.{2,})\)$/, "-$1");
  if (!PATTERNS[mark].test(bare)) return undefined;
  const value = Number(mark === "point" ? bare.replace(/[, '’]/g, "") : bare.replace(/[. '’]/g, "").replace(",", "."));
  return Number.isFinite(value) ? value : undefined;
}

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

export function isNumber(text: string): boolean {
  return (parseNumber(text, "point") ?? parseNumber(text, "comma")) !== undefined;
}

/** Settles the file's decimal mark, and gives a function from an observation to its value, or null if missing. */
export function valueReader(extract: Extract, reading: Reading): (observation: Observation) => number | null {
  const mark = reading.options.decimal ?? findDecimalMark(extract, reading);
  return (observation) => {
    const { value, series } = observation;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    const parsed = parseNumber(String(value), mark);
    if (parsed !== undefined) return parsed;
    if (isMissing(String(value))) return null;
    if (/^\(\d\)$/.test(String(value))) {
      throw invalid(
        `${quote(value)} in series ${quote(series)} (${extract.locate(observation)}) can be a footnote mark or a ` +
          "negative number. Leave the cell empty, or write the number with a minus sign.",
      );
    }
    const cure = isNumber(String(value))
      ? `with a decimal ${mark}. Correct it, or change the option decimal.`
      : "or a usual sign for a missing one. Correct it, or leave it empty.";
    throw invalid(
      `${quote(value)} in series ${quote(series)} (${extract.locate(observation)}) is not a number ${cure}`,
    );
  };
}

function findDecimalMark({ observations, locate, pointByDefault }: Extract, { notes }: Reading): DecimalMark {
  const first: Partial<Record<DecimalMark | "either", Observation>> = {};
  for (const observation of observations) {
    const { value } = observation;
    if (typeof value === "number" || !/[.,]/.test(value)) continue;
    const point = parseNumber(value, "point");
    const comma = parseNumber(value, "comma");
    if (point !== comma)
      first[comma === undefined ? "point" : point === undefined ? "comma" : "either"] ??= observation;
  }
  const cite = (observation: Observation): string => `${quote(observation.value)} (${locate(observation)})`;
  if (first.point && first.comma) {
    throw invalid(
      `The numbers are written in two ways: ${cite(first.point)} needs a decimal point and ${cite(first.comma)} ` +
        "a decimal comma. Write them all in one way.",
    );
  }
  if (first.comma) return "comma";
  if (first.point || !first.either) return "point";

  const [point, comma] = (["point", "comma"] as const).map((mark) => parseNumber(String(first.either?.value), mark));
  if (!pointByDefault) {
    throw invalid(
      `${cite(first.either)} can be ${point} or ${comma}, and no other number tells which. ` +
        `Set the option decimal to point for ${point}, or to comma for ${comma}.`,
    );
  }
  notes.push(`${cite(first.either)} was read as ${point}. If it means ${comma}, set the option decimal to comma.`);
  return "point";
}
