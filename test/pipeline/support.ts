import { expect } from "vitest";
import { calculate } from "../../src/index.ts";
import { splitRequests } from "../../src/input/split/index.ts";

export const BASE_DATE = 24239;

/** A seeded series with a trend, a season and persistent noise, like employment. */
export function employment(seed, months = 144, level = 50_000) {
  let state = seed * 7919 + 13;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 - 0.5;
  };
  let drift = 0;
  return Array.from({ length: months }, (_, t) => {
    drift = 0.9 * drift + 0.006 * random();
    return Math.round(level * (1 + 0.001 * t + 0.05 * Math.sin((t * Math.PI) / 6 + seed) + drift));
  });
}

export const monthsUpTo = (last, count) => Array.from({ length: count }, (_, t) => last - count + 1 + t);

/** A VAR request whose series all end at the base date. */
export function request(predictors = { a: employment(2), b: employment(3) }, outcome = employment(1), fields = {}) {
  const entries = Array.isArray(predictors) ? predictors : Object.entries(predictors);
  return {
    model_name: "VAR",
    outcome: "y",
    employment: outcome,
    empl_monthCounter: monthsUpTo(BASE_DATE, outcome.length),
    predictors: entries.map(([name]) => name),
    predictor_values: Object.fromEntries(entries),
    predictor_monthCounters: Object.fromEntries(
      entries.map(([name, { length }]) => [name, monthsUpTo(BASE_DATE, length)]),
    ),
    predictor_id: 7,
    base_date: BASE_DATE,
    long_term_growth_rate: 0.0005,
    ...fields,
  };
}

/** A copy with `count` values from position `from` replaced. */
export const replaced = (values, from, count, value = null) =>
  values.map((old, t) => (t >= from && t < from + count ? value : old));

export const codes = (result) => result.warnings.map(({ code }) => code);

export function success(payload, options) {
  const result = calculate(payload, options);
  expect(result.error).toBeUndefined();
  return result;
}

export function expectFailure(payload, code, mention = "", options = {}) {
  expect(calculate(payload, options)).toMatchObject({ error_code: code, error: expect.stringContaining(mention) });
}

export const base64 = (content) => Buffer.from(content).toString("base64");
export const wrap = (text, width, lineEnd = "\r\n") => text.match(new RegExp(`.{1,${width}}`, "g")).join(lineEnd);

export const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16LE with BOM": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-16BE with BOM": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

/** Splits input that arrives in chunks of the given sizes, used in turn. */
export async function split(input, sizes = [65536]) {
  const bytes = Buffer.from(input);
  async function* chunks() {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      const size = sizes[turn % sizes.length];
      yield bytes.subarray(at, at + size);
      at += size;
    }
  }
  const items = [];
  for await (const item of splitRequests(chunks())) items.push(item);
  return items;
}
