import { parseJson } from "../../input/json.ts";
import { parseMonth } from "../../input/months.ts";

/** Each function gives the clean form of a loosely written value, and any other value as it is, for validation. */

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MISSING = /^(?:|null|na|n\/a|nan)$/i;
const TRUE = /^(?:true|t|yes|y|1)$/i;
const FALSE = /^(?:false|f|no|n|0)$/i;

/** R writes a scalar as an array of one, and PDI writes an absent field as `null` or as empty text. */
export function toScalar(value: unknown): unknown {
  const scalar = Array.isArray(value) && value.length === 1 ? value[0] : value;
  return scalar === null || (typeof scalar === "string" && scalar.trim() === "") ? undefined : scalar;
}

export function toNumber(value: unknown): unknown {
  const scalar = toScalar(value);
  if (typeof scalar !== "string") return scalar;
  const text = scalar.trim();
  if (DECIMAL.test(text)) return Number(text);
  return MISSING.test(text) ? undefined : scalar;
}

export function toMonth(value: unknown): unknown {
  const scalar = toNumber(value);
  return typeof scalar === "string" ? (parseMonth(scalar) ?? scalar) : scalar;
}

export function toName(value: unknown): unknown {
  const scalar = toScalar(value);
  return typeof scalar === "number" ? String(scalar) : scalar;
}

export function toKeyword(value: unknown): unknown {
  const scalar = toScalar(value);
  return typeof scalar === "string" ? scalar.trim().toLowerCase() : scalar;
}

export function toBoolean(value: unknown): unknown {
  const scalar = toScalar(value);
  if (typeof scalar !== "string" && typeof scalar !== "number") return scalar;
  const text = String(scalar).trim();
  return TRUE.test(text) || (FALSE.test(text) ? false : scalar);
}

/** An array or a map, which PDI turns into a JSON string. */
export function toStructure(value: unknown): unknown {
  if (typeof value !== "string") return value ?? undefined;
  const text = value.trim();
  if (text === "" || text === "null") return undefined;
  if (!/^[[{"]/.test(text)) return value;
  const parsed = parseJson(text);
  return parsed instanceof SyntaxError ? value : toStructure(parsed);
}
