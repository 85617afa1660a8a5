import { type Area, areaOfFips, NATION, stateOfFips, stateOfPostalCode } from "./areas.ts";
import { ownersOf } from "./industry-titles.ts";
import { cesMeasure, MEASURES, type OtherMeasure } from "./measures.ts";

/** What an agency's series id says. */
export interface SeriesId {
  /** Series of different surveys do not add up, even where their codes agree. */
  survey: "CE" | "SM" | "EN" | "other";
  area?: Area;
  code?: string;
  /** The area's code, in a survey without industries. */
  place?: string;
  owners?: string;
  measure?: OtherMeasure;
  adjusted?: boolean;
}

function stateArea(state: string | undefined): Area | undefined {
  return state === undefined ? undefined : { title: state, kind: "state", state };
}

/** FRED's names for the national series, by the first two digits of their CES code. All but PAYNSA are adjusted. */
const FRED_NATIONAL = pairs(`PAYEMS 00 PAYNSA 00 USPRIV 05 USGOOD 06 SRVPRD 07 USMINE 10 USCONS 20 MANEMP 30 DMANEMP 31
NDMANEMP 32 USTPU 40 USWTRADE 41 USTRADE 42 USINFO 50 USFIRE 55 USPBS 60 USEHS 65 USLAH 70 USSERV 80 USGOVT 90`);
/** FRED's state series are a postal code, one of these, and an N if unadjusted. */
const FRED_STATE = pairs(
  "NA 00 NRMN 10 CONS 20 MFG 30 TRAD 40 INFO 50 FIRE 55 PBSV 60 EDUH 65 LEIH 70 SRVO 80 GOVT 90",
);
const FRED_STATE_ID = new RegExp(`^([A-Z]{2})(${[...FRED_STATE.keys()].join("|")})(N?)$`);

function pairs(text: string): Map<string, string> {
  return new Map([...text.matchAll(/(\w+) (\d\d)/g)].map(([, name, code]) => [name, `${code}000000`]));
}

const OTHER_IDS: [RegExp, OtherMeasure][] = [
  [
    /^(UNRATE(NSA)?|U6RATE|CIVPART|EMRATIO|FEDFUNDS|[A-Z]{2}URN?)$|_(PCH|PC1|CHG|CH1|PCA|CCH|CCA|LOG|NBD\d+)$/,
    MEASURES.rate,
  ],
  [/^(UNEMPLOY|CLF16OV|CNP16OV|[A-Z]{2}(LFN?|POP))$/, MEASURES.labourForce],
  [/^(AWH(AETP|MAN|NONAG)|AWOTMAN)$/, MEASURES.hours],
  [/^AHETPI$/, MEASURES.pay],
  [/^(CPI[A-Z]{4,5}|GDP(C1)?|INDPRO|CU[SU]R\w{7,})$/, MEASURES.prices],
  [/^(JT[SU](\d{15}|\d{4})?[A-Z]{3}|[IC]C(SA|NSA))$/, MEASURES.turnover],
  [/^(CE16OV|LN[SU][01]2\d{6})$/, MEASURES.residents],
  [/^LN[SU]\d{8}$/, MEASURES.labourForce],
];

const QCEW_MEASURES: Record<string, OtherMeasure | undefined> = { 1: undefined, 2: MEASURES.establishments };
const LAUS_MEASURES: Record<string, OtherMeasure> = { 3: MEASURES.rate, 5: MEASURES.residents };

/** Reads an id of BLS's CES (`CE`, `SM`), QCEW (`EN`) or local unemployment statistics (`LA`), or one of FRED's. */
export function readSeriesId(id: string): SeriesId | undefined {
  if (!/^[A-Z][A-Z\d_-]+$/.test(id)) return undefined;
  // FRED appends SA to the id of a BLS series that it has adjusted itself.
  const state = /^SM([SU])(\d\d)(\d{5})(\d{8})(\d\d)(SA)?$/.exec(id);
  if (state) {
    const [, season, fips, place, code, type, fred] = state;
    const name = stateOfFips(fips) ?? `State ${fips}`;
    const area: Area | undefined =
      place === "00000" ? stateArea(name) : { title: `${name}, area ${place}`, kind: "metro" };
    return { survey: "SM", area, code, measure: cesMeasure(type), adjusted: season === "S" || fred !== undefined };
  }
  const national = /^CE([SU])(\d{8})(\d\d)$/.exec(id);
  if (national) {
    const [, season, code, type] = national;
    return { survey: "CE", area: NATION, code, measure: cesMeasure(type), adjusted: season === "S" };
  }
  const covered = /^ENU([A-Z\d]{5})(\d)(\d)(\d)(\d[\d_-]{1,5})(SA)?$/.exec(id);
  if (covered) {
    const [, fips, type, size, owner, code, fred] = covered;
    const measure = type in QCEW_MEASURES ? QCEW_MEASURES[type] : MEASURES.pay;
    return {
      survey: "EN",
      area: areaOfFips(fips) ?? { title: fips, kind: "unknown" },
      code,
      owners: ownersOf(owner),
      measure: measure ?? (size === "0" ? undefined : MEASURES.subset),
      adjusted: fred !== undefined,
    };
  }
  const local = /^LA([SU])([A-Z]{2}\d{13})0(\d)$/.exec(id);
  if (local) {
    const [, season, place, type] = local;
    const measure = LAUS_MEASURES[type] ?? MEASURES.labourForce;
    return { survey: "other", place, measure, adjusted: season === "S" };
  }
  return readFredId(id);
}

function readFredId(id: string): SeriesId | undefined {
  const code = FRED_NATIONAL.get(id);
  if (code) return { survey: "CE", area: NATION, code, adjusted: id !== "PAYNSA" };
  const [, postal, industry, unadjusted] = FRED_STATE_ID.exec(id) ?? [];
  const area = stateArea(stateOfPostalCode(postal));
  if (area) return { survey: "SM", area, code: FRED_STATE.get(industry), adjusted: !unadjusted };
  // A four-letter word such as GOLF or TOUR is a state's labour force or rate only if it starts with a postal code.
  if (/^[A-Z]{2}(URN?|LFN?|POP)$/.test(id) && !stateOfPostalCode(id.slice(0, 2))) return undefined;
  const measure = OTHER_IDS.find(([pattern]) => pattern.test(id))?.[1];
  return measure && { survey: "other", measure };
}
