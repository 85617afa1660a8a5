import type { Model } from "./model.ts";

const LONGEST_NAME = 100;

type Rule = [isMet: (value: unknown) => boolean, wanted: string];

const isFunction = (value: unknown): boolean => typeof value === "function";
const isBoolean = (value: unknown): boolean => typeof value === "boolean";
const optional = ([isMet, wanted]: Rule): Rule => [(value) => value === undefined || isMet(value), wanted];

/** A name is printed in tables and logs, and the metrics' counters use | as a separator. */
function isName(value: unknown): boolean {
  if (typeof value !== "string" || value !== value.trim()) return false;
  return value.length > 0 && value.length <= LONGEST_NAME && !/[\p{Cc}|]/u.test(value);
}

const RULES = Object.entries({
  name: [isName, `text of 1 to ${LONGEST_NAME} characters, without |, control characters or spaces at its ends`],
  usesPredictors: [isBoolean, "true or false"],
  cost: [(value) => value === "light" || value === "heavy", '"light" or "heavy"'],
  monthsNeeded: [isFunction, "a function"],
  fit: [isFunction, "a function"],
  fitNested: optional([isFunction, "a function"]),
  alwaysGivesIntervals: optional([isBoolean, "true or false"]),
  acceptsShortHistory: optional([isBoolean, "true or false"]),
  monthsNeededToBacktest: optional([Number.isInteger, "a whole number"]),
} satisfies Partial<Record<keyof Model, Rule>>);

/** What a value lacks to be a `Model`, for models that the compiler has not checked. */
export function whyNotAModel(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null) {
    return "a model is an object with name, usesPredictors, cost, monthsNeeded and fit";
  }
  const faults = RULES.filter(([field, [isMet]]) => !isMet(Reflect.get(value, field)));
  return faults.map(([field, [, wanted]]) => `${field} must be ${wanted}`).join("; ") || undefined;
}
