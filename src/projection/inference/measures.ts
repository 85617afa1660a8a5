/** Something other than all of an industry's jobs. */
export interface OtherMeasure {
  /** Completes "It measures ...". */
  what: string;
  /** It counts people or some of the jobs, so it can be projected if the file has nothing better. */
  isCount?: boolean;
}

export const MEASURES = {
  hours: { what: "hours" },
  pay: { what: "wages or earnings" },
  establishments: { what: "establishments" },
  rate: { what: "a rate, an index or a change" },
  labourForce: { what: "the labour force, unemployment or population" },
  turnover: { what: "vacancies, hires or separations" },
  prices: { what: "prices or output" },
  error: { what: "a sampling error" },
  unknown: { what: "something other than all employees" },
  production: { what: "only production or nonsupervisory employees", isCount: true },
  sex: { what: "only women or only men", isCount: true },
  subset: { what: "only some of the workers or establishments", isCount: true },
  residents: { what: "employed residents", isCount: true },
} satisfies Record<string, OtherMeasure>;

/** Phrases that no industry's title contains. */
const PHRASES: [OtherMeasure, RegExp][] = [
  [MEASURES.error, /\b(standard error|margin of error|coefficient of variation)\b/],
  [MEASURES.hours, /\b((weekly|average|avg|aggregate|overtime|actual|usual) hours|hours worked)\b/],
  [MEASURES.pay, /\b(hourly|weekly|wkly|average|avg|annual|total|qtrly|quarterly|taxable) (earnings|wages?|pay)\b/],
  [
    MEASURES.rate,
    /\b((un)?employment|participation|growth|vacancy) (rate|ratio|index|change)\b|\b(percent(age)?|pct|net|month|average) change\b|\b(diffusion|location quotient|population ratio)\b|^(lq|oty) /,
  ],
  [MEASURES.establishments, /\b(number of (establishments|firms|employers)|establishments? count|estabs?)\b/],
  [MEASURES.labourForce, /\b(civilian labou?r force|unemployed|unemployment(?! insurance))\b/],
  [MEASURES.turnover, /\b(job (openings|vacancies)|(initial|continued) claims)\b/],
  [MEASURES.production, /\b(production|nonsupervisory) (employees|workers)\b/],
  [MEASURES.sex, /\b(women|female|male) (employees|workers|employment)\b/],
  [MEASURES.subset, /\b((full|part) time (employ\w+|workers|jobs)|employed (full|part) time|self employed)\b/],
];

/** Words that name a measure only in a text that is not an industry's title and does not speak of employment. */
const WORDS: [OtherMeasure, RegExp][] = [
  [MEASURES.hours, /\b(hours|hrs)\b/],
  [MEASURES.pay, /\b(earnings|wages?|salaries|dollars|contributions|personal income)\b|^(pay|income|total payroll)$/],
  [MEASURES.establishments, /^(total |private )?(establishments|firms|employers|worksites|(reporting )?units)$/],
  [MEASURES.rate, /\b(rate|ratio|index|percent(age)?|pct)\b|^change$/],
  [MEASURES.labourForce, /\b(labou?r force(?! (survey|characteristics))|population)\b/],
  [MEASURES.turnover, /\b(vacancies|hires|separations|quits|layoffs)\b/],
  [MEASURES.prices, /\b(cpi|gdp|prices|gross domestic product)\b/],
  [MEASURES.sex, /^(women|men|females?|males?)$/],
  [MEASURES.subset, /^(full|part) time$/],
];

/** Longer text is a remark, and no pattern needs to search all of it. */
export const LONGEST_TEXT = 300;

function wordsOf(text: string): string {
  return text
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replaceAll("%", " percent ")
    .replaceAll("&", " and ")
    .replace(/[^\p{L}\d]+/gu, " ")
    .replace(/\bwages? and salary\b/, "employment")
    .trim();
}

/** What a label, title or part of a name says is measured, unless that is jobs or it does not say. */
export function otherMeasure(wholeText: string, phrasesOnly = false): OtherMeasure | undefined {
  const text = wholeText.slice(0, LONGEST_TEXT);
  // A caption such as "Employment and weekly wages" lists what the whole file holds.
  if (
    /\b(employment|jobs)(,| and| &) .*(hours|wage|earnings|unemploy|establishments)|(and|&) employment\b(?! r)/i.test(
      text,
    )
  ) {
    return undefined;
  }
  const words = wordsOf(text);
  const phrase = PHRASES.find(([, pattern]) => pattern.test(words));
  if (phrase || phrasesOnly || /\b(employment|employed|employees|jobs)\b/.test(words)) return phrase?.[0];
  return WORDS.find(([, pattern]) => pattern.test(words))?.[0];
}

/** The text says only that jobs are counted. */
export function namesJobs(text: string): boolean {
  return /^((all|total|current|covered|monthly|number of) )?(employment|employees|employed( total)?|jobs|emp|empl|emplvl|persons|estimate)( (in )?thousands)?$/.test(
    wordsOf(text),
  );
}

const UNADJUSTED = /\b(not seasonally adjusted|non seasonally adjusted|not adjusted|unadjusted|nsa)\b|^original$/;
const ADJUSTED = /\b(seasonally adjusted|seasonal adjusted|trend cycle|sa|sca)\b|^(trend|adjusted)$/;

/** Whether a text says that the series is seasonally adjusted. A flag counts only under a heading about adjustment. */
export function saysAdjusted(text: string, heading = ""): boolean | undefined {
  const words = wordsOf(text);
  if (UNADJUSTED.test(words)) return false;
  if (ADJUSTED.test(words)) return true;
  if (!/season|adj/i.test(heading)) return undefined;
  const isYes = /^(y|yes|true|1)$/.test(words);
  if (isYes || /^(n|no|false|0)$/.test(words)) return isYes !== UNADJUSTED.test(wordsOf(heading));
  return words === "s" ? true : words === "u" ? false : undefined;
}

/** A title without its words about seasonal adjustment, so that twins have the same one. */
export function withoutAdjustment(title: string): string {
  return title
    .replace(/(?<![a-z])((not |non-?)?seasonally[ _-]adjusted|unadjusted|n?sa)(?![a-z])/gi, "")
    .replace(/\(\s*\)/g, "")
    .replace(/^[\s,_.-]+|[\s,_.-]+$/g, "");
}

/** The data types in the ids of BLS's Current Employment Statistics. */
export function cesMeasure(type: string): OtherMeasure | undefined {
  const code = Number(type);
  if (code === 1) return undefined;
  if (code === 6) return MEASURES.production;
  if (code === 10) return MEASURES.sex;
  if ([2, 4, 7, 9, 19, 20].includes(code)) return MEASURES.hours;
  if ([3, 8, 11, 12, 13, 15, 30].includes(code)) return MEASURES.pay;
  return [16, 17, 21, 22, 23, 24, 26].includes(code) ? MEASURES.rate : MEASURES.unknown;
}
