import { memoized } from "../../datasets/collections.ts";
import { cesIndustry, cesTitle, isCesCode } from "./ces.ts";
import type { Industry } from "./industry.ts";
import { titledIndustry } from "./industry-titles.ts";
import { bareCode, naicsIndustry } from "./naics.ts";

export interface CodeAndTitle {
  code?: string;
  title?: string;
}

/** The share of a file's codes that must fit a classification for the file to be read as using it. */
const LEAST_SHARE = 0.8;

/** Takes apart `23`, `Construction`, `23 - Construction`, `NAICS 23 Construction` and `Construction [23]`. */
export function splitCode(text: string): CodeAndTitle {
  const bare = /^(?:naics[ _]?)?(\d[\d_/–-]*)$/i.exec(text);
  if (bare) return { code: bare[1] };
  const before = /^(?:naics\d* )?(\d\d[\d-]*)[\s.–-]+(\p{L}.*)$/iu.exec(text);
  if (before) return { code: before[1], title: before[2] };
  const after = /^(.*\S) ?[[(](?:naics )?(\d\d[\dA-Z, -]*)[\])][\s\d]*$/i.exec(text);
  return after ? { code: after[2], title: after[1] } : { title: text };
}

/** Whether a text could be a well-known industry, before the rest of the file is known. */
export function looksLikeIndustry(text: string): boolean {
  const { code, title } = splitCode(text);
  if (code && (naicsIndustry(code) || isCesCode(asCes(code)))) return true;
  return title !== undefined && titledIndustry(title) !== undefined;
}

/** Excel drops a CES code's leading zeros, and some states write a dash after the supersector. */
function asCes(code: string): string {
  const digits = code.replace(/^(\d\d)-(?=\d{6}$)/, "$1");
  return /^(0|\d{7})$/.test(digits) ? digits.padStart(8, "0") : digits;
}

export interface CodeReading {
  code: string;
  isCes: boolean;
  industry?: Industry;
  title?: string;
}

/** Gives a function that reads a code as CES or NAICS, where the file's other codes agree that it is one. */
export function codeReader(fileCodes: readonly string[]): (code: string) => CodeReading {
  const codes = [...new Set(fileCodes)];
  const isLong = (code: string): boolean => /^\d{8}$/.test(asCes(code));
  const mostly = (some: string[], fits: (code: string) => unknown): boolean =>
    some.length > 0 && some.filter(fits).length >= LEAST_SHARE * some.length;
  const usesCes = mostly(
    codes.filter((code) => code !== "0" && isLong(code)),
    (code) => isCesCode(asCes(code)),
  );
  const usesNaics = mostly(
    codes.filter((code) => !isLong(code) && /^[\d_/–, -]+$/.test(code)),
    (code) => naicsIndustry(code),
  );
  const bareCodes = new Set(codes.map(bareCode));
  const isNational = codes.some((code) => /^44\d{6}$/.test(code));
  return memoized((written: string) => {
    const code = asCes(written);
    if (usesCes && isCesCode(code)) {
      return { code, isCes: true, industry: cesIndustry(code), title: cesTitle(code, isNational) };
    }
    const industry = usesNaics ? naicsIndustry(written, bareCodes) : undefined;
    return { code: written, isCes: false, industry, title: industry?.title };
  });
}
