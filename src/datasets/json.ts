import { isoMonth } from "../input/months.ts";
import { isWrittenDate } from "./date-spelling.ts";
import { resolveDates } from "./dates.ts";
import { looksLikeTime } from "./header.ts";
import { headingKey, isTimeRole, roleOf } from "./headings.ts";
import { frameRows } from "./json-frames.ts";
import { parseJson } from "./json-text.ts";
import { extractTable, UNNAMED } from "./layouts.ts";
import { checkLimit } from "./limits.ts";
import { type Extract, invalid, type Observation, quote, type Reading, tidy } from "./reading.ts";

type Fields = Record<string, unknown>;
type Entry = [name: string, series: unknown];

const WRAPPERS = ["series", "data", "", "rows", "records", "observations", "results", "dataset"];
const SHAPES = 'Write {"NAME": {"months": [...], "values": [...]}}, or an array of {"series", "date", "value"} rows.';

export function extractJson(text: string, reading: Reading): Extract {
  return extractValue(parseJson(text), reading, 0);
}

function extractValue(raw: unknown, reading: Reading, depth: number): Extract {
  checkLimit(depth, "nesting", "levels of nesting");
  const value = unpack(raw);
  if (Array.isArray(value)) {
    const items = value.map(unpack);
    if (items.length === 0) throw invalid(`The JSON holds no series. ${SHAPES}`);
    if (items.every(Array.isArray)) return extractRows(items, reading, 1);
    if (!items.every(isObject)) throw invalid(`The JSON is a list of values without months. ${SHAPES}`);
    if (items.every(isRequest)) return extractSeries(items.flatMap(requestSeries), "json-request", reading);
    if (items.every((item) => ownName(item) !== undefined && isSeries(item))) {
      return extractSeries(
        items.map((item) => [ownName(item) as string, item]),
        "json-series",
        reading,
      );
    }
    if (items.length === 1 && Object.values(items[0]).some(isNested)) return extractValue(items[0], reading, depth + 1);
    return extractObjects(items, reading);
  }
  if (!isObject(value)) throw invalid(`The JSON holds no series. ${SHAPES}`);
  if (isRequest(value)) return extractSeries(requestSeries(value), "json-request", reading);
  const frame = frameRows(value);
  if (frame) return extractRows(frame, reading, 0);
  const keys = Object.keys(value);
  const arrays = keys.length > 1 && keys.every((key) => isFlatArray(unpack(value[key])));
  if (arrays && keys.some((key) => isTimeRole(roleOf(key))) && (keys.length > 2 || !isSeries(value))) {
    return extractColumns(value, reading);
  }
  if (
    isFlatArray(unpack(field(value, /^values?$/))) ||
    (keys.length > 0 && keys.every(isWrittenDate) && !Object.values(value).some(isNested))
  ) {
    return extractSeries([[ownName(value) ?? UNNAMED, value]], "json-series", reading);
  }
  const wrapper = keys.find((key) => WRAPPERS.includes(key.toLowerCase()) && isNested(value[key]));
  if (wrapper !== undefined && !isSeries(unpack(value[wrapper]), true)) {
    const beside = keys.find((key) => key !== wrapper && isSeries(unpack(value[key]), true));
    if (beside) throw invalid(`Series ${quote(beside)} stands beside ${quote(wrapper)}. Move it inside.`);
    return extractValue(value[wrapper], reading, depth + 1);
  }
  if (
    keys.length > 0 &&
    keys.every((key) => isWrittenDate(key) && isObject(value[key]) && !isSeries(value[key], true))
  ) {
    return extractObjects(
      keys.map((date) => ({ date, ...(value[date] as Fields) })),
      reading,
    );
  }
  return extractSeries(Object.entries(value), "json-series", reading);
}

/** PDI writes nested arrays and objects as strings. */
function unpack(value: unknown): unknown {
  return typeof value === "string" && /^\s*(\{\s*"|\[\s*[-\d"{[n])/.test(value) ? parseJson(value) : value;
}

function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isNested(value: unknown): boolean {
  return typeof unpack(value) === "object" && value !== null;
}

function isFlatArray(value: unknown): value is unknown[] {
  return Array.isArray(value) && !value.some((item) => typeof item === "object" && item !== null);
}

function field(fields: Fields, pattern: RegExp): unknown {
  const key = Object.keys(fields).find((candidate) => pattern.test(headingKey(candidate)));
  return key === undefined ? undefined : unpack(fields[key]);
}

function ownName(fields: Fields): string | undefined {
  const name = field(fields, /^(name|series(id|name|code)?|id|code)$/);
  return typeof name === "string" || typeof name === "number" ? String(name) : undefined;
}

/** Whether an object is one series. `flat` leaves out `{ data: [rows] }`, which may as well be a wrapper. */
function isSeries(value: unknown, flat = false): boolean {
  if (!isObject(value)) return false;
  const entries = Object.entries(value);
  if (entries.length > 0 && entries.every(([key, item]) => looksLikeTime(key) && !isNested(item))) return true;
  const values = field(value, /^(values?|data|observations)$/);
  return flat ? isFlatArray(values) : Array.isArray(values) || isSeries(values, true);
}

function isRequest(fields: Fields): boolean {
  return "predictor_values" in fields || "empl_monthCounter" in fields;
}

function requestSeries(request: Fields): Entry[] {
  const values = unpack(request.predictor_values) ?? {};
  const months = unpack(request.predictor_monthCounters) ?? {};
  if (!isObject(values) || !isObject(months)) {
    throw invalid("predictor_values and predictor_monthCounters must each map a series name to an array.");
  }
  const entries = Object.keys(values).map(
    (name): Entry => [name, { monthCounters: months[name], values: values[name] }],
  );
  if (request.employment === undefined) return entries;
  const outcome = { monthCounters: request.empl_monthCounter, values: request.employment };
  return [[scalar(request.outcome ?? "employment"), outcome], ...entries];
}

function scalar(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? JSON.stringify(value) : tidy(String(value));
}

function extractRows(rows: unknown[][], reading: Reading, firstPosition: number): Extract {
  const table = rows.map((cells, index) => ({ position: index + firstPosition, cells: cells.map(scalar) }));
  const filled = table.filter((row) => row.cells.some((text) => text !== ""));
  return { ...extractTable({ rows: filled, unit: "row", unterminated: false }, reading), layout: "json-rows" };
}

function extractObjects(objects: Fields[], reading: Reading): Extract {
  const keys = new Set<string>();
  for (const object of objects) for (const key of Object.keys(object)) keys.add(key);
  checkLimit(keys.size * objects.length, "cells");
  const headings = [...keys];
  const rows = objects.map((object) => headings.map((key) => (Object.hasOwn(object, key) ? object[key] : null)));
  return extractRows([headings, ...rows], reading, 0);
}

function extractColumns(fields: Fields, reading: Reading): Extract {
  const headings = Object.keys(fields);
  const columns = headings.map((key) => unpack(fields[key]) as unknown[]);
  const odd = columns.findIndex((column) => column.length !== columns[0].length);
  if (odd >= 0) {
    throw invalid(
      `${quote(headings[odd])} has ${columns[odd].length} items but ${quote(headings[0])} has ${columns[0].length}. ` +
        "Make the arrays equally long, with null for a missing value.",
    );
  }
  return extractRows([headings, ...columns[0].map((_, at) => columns.map((column) => column[at]))], reading, 0);
}

function locate({ series, position }: Observation): string {
  return `item ${position} of ${quote(series)}`;
}

function extractSeries(entries: Entry[], layout: string, reading: Reading): Extract {
  const observations: Observation[] = [];
  for (const [name, body] of entries) {
    const series = tidy(name);
    for (const [index, [date, value]] of pairsOf(series, unpack(body), reading).entries()) {
      const spelled = typeof value === "number" ? value : scalar(value);
      checkLimit(observations.push({ series, date: scalar(date), value: spelled, position: index + 1 }), "values");
    }
  }
  return { layout, observations, locate, pointByDefault: true };
}

/** One series' dates and values. */
function pairsOf(series: string, body: unknown, reading: Reading): [date: unknown, value: unknown][] {
  if (Array.isArray(body) && body.every((item) => Array.isArray(item) && item.length === 2)) return body;
  if (Array.isArray(body) && body.length > 0 && body.every(isObject)) {
    const { observations } = extractObjects(body, { options: {}, notes: [] });
    if (observations.every((item) => item.series === observations[0].series)) {
      return observations.map(({ date, value }) => [date, value]);
    }
  }
  if (!isObject(body)) throw invalid(`${quote(series)} is not a series with months and values. ${SHAPES}`);
  const values = field(body, /^(values?|data|observations)$/);
  if (values === undefined) return Object.entries(body);
  if (!isFlatArray(values)) return pairsOf(series, values, reading);

  const months = field(body, /^(months?|monthcounters?|dates?|periods?|index)$/);
  if (Array.isArray(months)) {
    if (months.length === values.length) return values.map((value, at) => [months[at], value]);
    throw invalid(
      `Series ${quote(series)} has ${months.length} months and ${values.length} values. ` +
        "Give each month one value, null if it is missing.",
    );
  }
  const start = field(body, /^(firstmonth(counter)?|start(month|date)?)$/);
  if (start === undefined)
    throw invalid(`Series ${quote(series)} has values but no "months" or "first_month". Add one.`);
  checkLimit(values.length, "months", `months in series ${quote(series)}`);
  const first: Observation = { series, date: scalar(start), value: "", position: 1 };
  const [{ month }] = resolveDates({ layout: "", observations: [first], locate }, reading).values();
  return values.map((value, at) => [isoMonth(month + at), value]);
}
