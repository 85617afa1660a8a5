import { namedMonth } from "../cells/date-spelling.ts";
import { withoutYearsAndQuarters } from "../cells/periods.ts";
import type { Context } from "../segment.ts";
import { fold } from "../words.ts";

/** Something in which the contexts of two tables can differ, and which could go before their series' names. */
export interface Distinction {
  textOf(context: Context): string;
  /** The name of a file or of `Sheet2` may mean nothing, so the values must show that the series differ. */
  needsEvidence?: boolean;
  isFile?: boolean;
  /** Its place in a name, from the front. */
  order: number;
}

const MOST_LINES = 15;
const NUMBERED_SHEET = /^(sheet|data|table|tab|page|feuil|tabelle|hoja)? ?\d{0,3}$/i;
const EDITION =
  /\b(cont(inued|'?d)?|prelim(inary)?|provisional|revised|final|historical|current|recent|latest|old(er)?|new(er)?(?! \p{Lu})|earlier|later|copy|(page|part) \d+( of \d+)?)\b/giu;

/** A title without the words that say when, so that the tables of different years have the same one. */
export function timeless(title: string): string {
  const undated = title.replace(
    /\d{4}-\d\d(-\d\d)?(?!\d)|(?<=\d{4})s\b|(?<=\d{4}) ?(-|–|to|through) ?(?=\d{4})/g,
    (match) => (match.length > 4 && /^\d/.test(match) ? "2000" : " "),
  );
  const rest = withoutYearsAndQuarters(undated.replaceAll("_", " "));
  const words = rest === undated ? rest : rest.replace(/\p{L}+\.?/gu, (word) => (namedMonth(word) ? " " : word));
  return words
    .replace(EDITION, (word) => (/^new$/i.test(word) ? word : " "))
    .replace(/[([]\W*[)\]]/g, " ")
    .replace(/\s+/g, " ")
    .replace(/^[\s,;:.–-]+|([\s,;:.–-]| (in|for|to|from)\b)+$/g, "");
}

/** The words of the titles that say what a table is about. */
export function wordingOf({ table, captions }: Context): string {
  const sheet = table.sheet.origin.name ?? "";
  const texts = [
    NUMBERED_SHEET.test(sheet) ? "" : sheet,
    ...captions,
    table.fields.length > 0 ? (table.valueHeading ?? "") : "",
  ];
  return fold(texts.map(timeless).join(" "))
    .replace(/\P{L}+/gu, " ")
    .trim();
}

export function fileStem(file: string): string {
  return file.replace(/\.\w{2,4}$/, "");
}

/** The nth line above the data, among those that say more than a time. */
function line(lines: string[], nth: number): string {
  return (
    lines
      .map(timeless)
      .filter(Boolean)
      .at(-1 - nth) ?? ""
  );
}

function sheetName({ table }: Context, isNumbered: boolean): string {
  const name = table.sheet.origin.name ?? "";
  return NUMBERED_SHEET.test(name) === isNumbered ? timeless(name) : "";
}

const lines = (make: (nth: number) => Distinction): Distinction[] =>
  Array.from({ length: MOST_LINES }, (_, nth) => make(nth));

/** From the one that names a series best. */
export const DISTINCTIONS: Distinction[] = [
  { textOf: ({ id }) => id ?? "", order: 2 },
  { textOf: (context) => sheetName(context, false), order: 1 },
  ...lines((nth) => ({ textOf: ({ captions }) => line(captions, nth), order: 20 - nth })),
  // The title of a table's first section may stand above its header.
  ...lines((nth) => ({
    textOf: ({ captions, sectionTitles }) => line(sectionTitles.length > 0 ? sectionTitles : captions, nth),
    order: 40 - nth,
  })),
  { textOf: ({ table }) => (table.fields.length > 0 ? (table.valueHeading ?? "") : ""), order: 50 },
  { textOf: ({ unit }) => unit ?? "", order: 51 },
  { textOf: ({ table }) => timeless(table.corner), order: 21, needsEvidence: true },
  { textOf: (context) => sheetName(context, true), order: 1, needsEvidence: true },
  {
    textOf: ({ table }) => timeless(fileStem(table.sheet.origin.file ?? "").replace(/^.*[\\/]/, "")),
    order: 0,
    needsEvidence: true,
    isFile: true,
  },
  {
    textOf: ({ table }) => timeless(fileStem(table.sheet.origin.file ?? "")),
    order: 0,
    needsEvidence: true,
    isFile: true,
  },
];
