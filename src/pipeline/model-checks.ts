import { isFields } from "../input/json.ts";
import { describeValue, quote } from "../input/wording.ts";
import type { Bands, FitSummary } from "../models/model.ts";

const BAND_ORDER = ["lower_95", "lower_80", "upper_80", "upper_95"] as const;
const SUMMARY_FIGURES = ["rsq", "adjustedRsq", "generalizedRsq", "aic"] as const;
/** The pipeline's own keys in a result's `details`. */
const RESERVED_DETAILS = [
  "form",
  "adjusted_rsq",
  "generalized_rsq",
  "first_month",
  "base_date",
  "decimals",
  "events",
  "windows",
];
const SUMMARY_CHARACTERS = 2 ** 20;

/** What is wrong with a value that a model returned. */
export class ContractError extends Error {}

export function checkValues(answer: unknown, horizon: number, where = ""): Float64Array {
  const values = answer as ArrayLike<unknown> | null | undefined;
  if (typeof values !== "object" || typeof values?.length !== "number") {
    throw new ContractError(`returned ${describeValue(answer)}${where}, not an array of ${horizon} numbers`);
  }
  if (values.length < horizon)
    throw new ContractError(`returned ${values.length} values${where} for ${horizon} months`);
  return Float64Array.from({ length: horizon }, (_, h) => {
    const value = values[h];
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    throw new ContractError(`returned ${describeValue(value)}${where} for month ${h + 1}, not a number`);
  });
}

export function checkBands(answer: unknown, horizon: number): Bands {
  if (!isFields(answer)) throw new ContractError(`returned ${describeValue(answer)}, not ${BAND_ORDER.join(", ")}`);
  const bands = BAND_ORDER.map((name) => checkValues(answer[name], horizon, ` in ${name}`));
  bands.forEach((band, index) => {
    const infinite = band.findIndex((value) => !Number.isFinite(value));
    if (infinite >= 0) throw new ContractError(`returned an infinite ${BAND_ORDER[index]} for month ${infinite + 1}`);
    const crossed = index === 0 ? -1 : band.findIndex((value, h) => value < bands[index - 1][h]);
    if (crossed < 0) return;
    throw new ContractError(`returned ${BAND_ORDER[index]} below ${BAND_ORDER[index - 1]} for month ${crossed + 1}`);
  });
  const [lower_95, lower_80, upper_80, upper_95] = bands;
  return { lower_80, upper_80, lower_95, upper_95 };
}

/** A replacer for `JSON.stringify`, which alone would drop a function and write a Map as `{}`. */
function plainJson(key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  const isLost =
    ["function", "symbol"].includes(typeof value) || [Map, Set, Promise].some((type) => value instanceof type);
  if (isLost) throw new TypeError(`${key} is not plain data`);
  return value;
}

function copyAsJson(value: unknown): unknown {
  try {
    const text = JSON.stringify(value ?? null, plainJson);
    if (text.length > SUMMARY_CHARACTERS) throw new RangeError(`it is over ${SUMMARY_CHARACTERS} characters long`);
    return JSON.parse(text);
  } catch (error) {
    const cause = error instanceof Error ? error.message : describeValue(error);
    throw new ContractError(`returned a summary that cannot be kept as JSON: ${quote(cause)}`);
  }
}

export function checkSummary(answer: unknown): FitSummary {
  const copy = copyAsJson(answer);
  if (!isFields(copy) || typeof copy.form !== "string")
    throw new ContractError("returned no object with a text as its form");
  const summary: FitSummary = { form: copy.form };
  for (const name of SUMMARY_FIGURES) {
    const value = copy[name];
    if (value === undefined) continue;
    if (value !== null && typeof value !== "number")
      throw new ContractError(`returned ${describeValue(value)} as ${name}, not a number`);
    summary[name] = value ?? Number.NaN;
  }
  const details = copy.details ?? {};
  if (!isFields(details)) throw new ContractError(`returned ${describeValue(details)} as details, not an object`);
  summary.details = Object.fromEntries(Object.entries(details).filter(([key]) => !RESERVED_DETAILS.includes(key)));
  return summary;
}

export function checkMonths(answer: unknown): number {
  if (typeof answer === "number" && Number.isFinite(answer) && answer >= 0) return Math.max(1, Math.ceil(answer));
  throw new ContractError(`returned ${describeValue(answer)}, not a number of months`);
}
