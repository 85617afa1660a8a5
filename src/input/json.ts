import { RequestError } from "./errors.ts";
import { LIMITS } from "./limits.ts";

export type Fields = Readonly<Record<string, unknown>>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function nestedTooDeeply(): RequestError {
  return new RequestError(
    "too_large",
    `The request is nested more than ${LIMITS.nesting} levels deep. Send it as a plain JSON object.`,
  );
}

function hasFewBrackets(text: string): boolean {
  let count = 0;
  for (const bracket of "[{") {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
      if (++count > LIMITS.nesting) return false;
    }
  }
  return true;
}

function checkTextNesting(text: string): void {
  if (hasFewBrackets(text)) return;
  let depth = 0;
  let containers = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === "\\" ? 1 : 0;
    else if (character === "]" || character === "}") depth--;
    else if (character === "[" || character === "{") {
      if (++depth > LIMITS.nesting) throw nestedTooDeeply();
      if (++containers > LIMITS.containers) {
        throw new RequestError(
          "too_large",
          `The request has more than ${LIMITS.containers} arrays and objects. Send each series as an array of numbers.`,
        );
      }
    }
  }
}

/** Applies the nesting limit to a request that came as an object. */
export function checkNesting(value: object, depth = 1): void {
  if (depth > LIMITS.nesting) throw nestedTooDeeply();
  if (ArrayBuffer.isView(value)) return;
  for (const child of Array.isArray(value) ? value : Object.values(value)) {
    if (typeof child === "object" && child !== null) checkNesting(child, depth + 1);
  }
}

/** Returns a `SyntaxError` instead of throwing it. Nesting is checked first, since parsing deep JSON takes memory. */
export function parseJson(text: string): unknown {
  checkTextNesting(text);
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return error;
    throw error;
  }
}
