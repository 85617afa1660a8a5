import { invalid, RequestError } from "../../input/errors.ts";
import { LIMITS } from "../../input/limits.ts";
import { describeMonth, MONTH_FORMS } from "../../input/months.ts";
import { describeValue } from "../../input/wording.ts";
import { zeros } from "../../numerics/zeros.ts";
import type { DecodedEvent } from "../events/schema.ts";
import { toMonth, toNumber, toStructure } from "./coerce.ts";

/** A series on the calendar, from its first value to its last up to the base date. NaN marks a missing month. */
export interface RawSeries {
  readonly name: string;
  readonly firstMonth: number;
  readonly values: Float64Array;
  /** The events that the request declares for it, not yet applied. */
  readonly events?: readonly DecodedEvent[];
}

/** One of a series' two arrays, with the name of its field for messages. */
export interface Column {
  readonly content: unknown;
  readonly field: () => string;
}

const VALUE_CURE = "Send a finite number with a decimal point and no separators, or null for a missing value.";
const MONTH_CURE = `Send ${MONTH_FORMS}.`;

function readArray({ content, field }: Column): readonly unknown[] {
  const array = toStructure(content);
  if (array === undefined) throw invalid(`${field()} is missing. Send it as an array of numbers.`);
  if (!Array.isArray(array) && !(array instanceof Float64Array)) {
    throw invalid(`${field()} must be an array of numbers, not ${describeValue(array)}.`);
  }
  if (array.length > LIMITS.months) {
    throw new RequestError(
      "too_large",
      `${field()} has ${array.length} entries, and the limit is ${LIMITS.months} months. Send the latest months only.`,
    );
  }
  return Array.isArray(array) ? array : [...array];
}

/** Gives the array itself when it is clean, as it nearly always is. */
function readNumbers(column: Column, coerce: (entry: unknown) => unknown, cure: string): readonly number[] {
  const array = readArray(column);
  let clean = 0;
  while (clean < array.length && Number.isFinite(array[clean])) clean++;
  if (clean === array.length) return array as readonly number[];
  return Array.from(array, (entry, index) => {
    const value = coerce(entry) ?? Number.NaN;
    if (typeof value === "number" && Math.abs(value) !== Number.POSITIVE_INFINITY) return value;
    throw invalid(`Entry ${index + 1} of ${column.field()} is ${describeValue(entry)}. ${cure}`);
  });
}

export function checkSpan(subject: () => string, first: number, last: number): void {
  if (last - first < LIMITS.monthSpan) return;
  throw new RequestError(
    "too_large",
    `${subject()} runs from ${describeMonth(first)} to ${describeMonth(last)}, and the limit is a span of ${LIMITS.monthSpan} months. A month counter is year * 12 + month - 1.`,
  );
}

/** Puts values in calendar order and leaves out those after `baseDate`. */
export function readSeries(name: string, valueColumn: Column, monthColumn: Column, baseDate: number): RawSeries {
  const values = readNumbers(valueColumn, toNumber, VALUE_CURE);
  const months = readNumbers(monthColumn, toMonth, MONTH_CURE);
  if (values.length !== months.length) {
    throw invalid(
      `${valueColumn.field()} has ${values.length} values but ${monthColumn.field()} has ${months.length} months. Send one month for each value.`,
    );
  }

  let first = Number.POSITIVE_INFINITY;
  let last = Number.NEGATIVE_INFINITY;
  let lastUsed = last;
  for (let i = 0; i < months.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const month = months[i];
    if (!Number.isSafeInteger(month)) {
      throw invalid(
        `Entry ${i + 1} of ${monthColumn.field()} is ${Number.isNaN(month) ? "missing" : month}. A month counter is the integer year * 12 + month - 1.`,
      );
    }
    if (month < first) first = month;
    if (month > last) last = month;
    if (month > lastUsed && month <= baseDate) lastUsed = month;
  }
  checkSpan(monthColumn.field, first, last);

  const placed = zeros(Math.max(0, lastUsed - first + 1)).fill(Number.NaN);
  for (let i = 0; i < months.length; i++) {
    const value = values[i];
    if (Number.isNaN(value) || months[i] > baseDate) continue;
    const at = months[i] - first;
    if (!Number.isNaN(placed[at]) && placed[at] !== value) {
      throw invalid(
        `${valueColumn.field()} has two values for ${describeMonth(months[i])}: ${placed[at]} and ${value}. Send one value a month.`,
      );
    }
    placed[at] = value;
  }
  return { name, firstMonth: first, values: placed };
}
