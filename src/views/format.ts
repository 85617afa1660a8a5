import { monthName } from "../input/months.ts";

type Figure = number | null | undefined;

/** Milliseconds since 1970, or ISO 8601 text. */
export type Time = number | string;

export const NOT_DEFINED = "–";

function isDefined(value: Figure): value is number {
  return typeof value === "number" && Number.isFinite(value);
}

/** A cache of formats, by their number of digits. Making one takes far longer than using it, and a table has thousands of figures. */
const numberFormats: Intl.NumberFormat[] = [];

export function fixed(value: Figure, digits = 0): string {
  if (!isDefined(value)) return NOT_DEFINED;
  numberFormats[digits] ??= new Intl.NumberFormat("en-US", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    signDisplay: "negative",
  });
  return (Math.abs(value) >= 1e12 ? value.toExponential(2) : numberFormats[digits].format(value)).replace("-", "−");
}

/** The fewest decimals that write all the values exactly, up to six. */
export function decimalsOf(values: readonly Figure[]): number {
  const known = values.filter(isDefined);
  return [0, 1, 2, 3, 4, 5].find((digits) => known.every((value) => Number(value.toFixed(digits)) === value)) ?? 6;
}

export function score(value: Figure): string {
  return fixed(value, 4);
}

export function percent(value: Figure): string {
  return isDefined(value) ? `${fixed(value, 2)}%` : NOT_DEFINED;
}

export function signed(value: Figure, format: (value: number) => string): string {
  if (!isDefined(value)) return NOT_DEFINED;
  return value > 0 && /[1-9]/.test(format(value)) ? `+${format(value)}` : format(value);
}

export function month(counter: Figure): string {
  return isDefined(counter) ? monthName(counter) : NOT_DEFINED;
}

/** `Apr 2020 to Jun 2020, Jan 2021` */
export function monthRuns(counters: readonly number[]): string {
  const firsts = counters.filter((counter, at) => counters[at - 1] !== counter - 1);
  const lasts = counters.filter((counter, at) => counters[at + 1] !== counter + 1);
  return firsts
    .map((first, at) => (first === lasts[at] ? month(first) : `${month(first)} to ${month(lasts[at])}`))
    .join(", ");
}

/** `13 Feb`, in UTC. */
export function dayAndMonth(time: Time | null): string {
  return time === null ? NOT_DEFINED : new Date(time).toUTCString().slice(5, 11).replace(/^0/, "");
}

/** In UTC, since a page without scripts cannot know the reader's time zone. */
export function dateTime(time: Time | null | undefined): string {
  const date = new Date(time ?? Number.NaN);
  return Number.isNaN(date.getTime()) ? NOT_DEFINED : `${date.toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function names(predictors: readonly string[]): string {
  return predictors.length > 0 ? predictors.join(", ") : "none";
}
