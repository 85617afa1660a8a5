import { invalid } from "../../input/errors.ts";
import { isWrittenDate } from "../cells/date-spelling.ts";
import { headingKey, isTimeRole, roleOf } from "../cells/headings.ts";
import { periodOf } from "../cells/periods.ts";
import { checkLimit } from "../limits.ts";
import { quote, tidy } from "../words.ts";
import { frameRows } from "./json-frames.ts";
import { parseJson } from "./json-text.ts";

type Fields = Record<string, unknown>;
type Entry = [name: string, series: unknown];

/** One series' values, with a date for each or else the date of the first. */
export interface JsonSeries {
  name: string;
  values: unknown[];
  dates: unknown[] | { first: unknown };
}

/** What any of the JSON shapes comes down to: the rows of a table, or series that are spelled out. */
export type JsonContent =
  | { layout: "json-rows"; rows: unknown[][]; firstPosition: number }
  | { layout: "json-series" | "json-request"; series: JsonSeries[] };

const WRAPPERS = ["series", "data", "", "rows", "records", "observations", "results", "dataset"];
const SHAPES = 'Write {"NAME": {"months": [...], "values": [...]}}, or an array of {"series", "date", "value"} rows.';

export function isJson(text: string): boolean {
  return /^\s*(\{|\[\s*([[\]{"\d]|$))/.test(text);
}

export function jsonContent(text: string): JsonContent {
  return extractValue(parseJson(text), 0);
}

function extractValue(raw: unknown, depth: number): JsonContent {
  checkLimit(depth, "nesting", "levels of nesting");
  const value = unpack(raw);
  if (Array.isArray(value)) {
    const items = value.map(unpack);
    if (items.length === 0) throw invalid(`The JSON holds no series. ${SHAPES}`);
    if (items.every(Array.isArray)) return extractRows(items, 1);
    if (!items.every(isObject)) throw invalid(`The JSON is a list of values without months. ${SHAPES}`);
    if (items.every(isRequest)) return extractSeries(items.flatMap(requestSeries), "json-request");
    if (items.every((item) => ownName(item) !== undefined && isSeries(item))) {
      return extractSeries(
        items.map((item) => [ownName(item) as string, item]),
        "json-series",
      );
    }
    if (items.length === 1 && Object.values(items[0]).some(isNested)) return extractValue(items[0], depth + 1);
    return extractObjects(items);
  }
  if (!isObject(value)) throw invalid(`The JSON holds no series. ${SHAPES}`);
  if (isRequest(value)) return extractSeries(requestSeries(value), "json-request");
  const frame = frameRows(value);
  if (frame) return extractRows(frame, 0);
  const keys = Object.keys(value);
  const arrays = keys.length > 1 && keys.every((key) => isFlatArray(unpack(value[key])));
  if (arrays && keys.some((key) => isTimeRole(roleOf(key))) && (keys.length > 2 || !isSeries(value))) {
    return extractColumns(value);
  }
  if (
    isFlatArray(unpack(field(value, /^values?$/))) ||
    (keys.length > 0 && keys.every(isWrittenDate) && !Object.values(value).some(isNested))
  ) {
    return extractSeries([[ownName(value) ?? "", value]], "json-series");
  }
  const wrapper = keys.find((key) => WRAPPERS.includes(key.toLowerCase()) && isNested(value[key]));
  if (wrapper !== undefined && !isSeries(unpack(value[wrapper]), true)) {
    const beside = keys.find((key) => key !== wrapper && isSeries(unpack(value[key]), true));
    if (beside) throw invalid(`Series ${quote(beside)} stands beside ${quote(wrapper)}. Move it inside.`);
    return extractValue(value[wrapper], depth + 1);
  }
  if (
    keys.length > 0 &&
    keys.every((key) => isWrittenDate(key) && isObject(value[key]) && !isSeries(value[key], true))
  ) {
    return extractObjects(keys.map((date) => ({ date, ...(value[date] as Fields) })));
  }
  return extractSeries(Object.entries(value), "json-series");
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
  if (entries.length > 0 && entries.every(([key, item]) => periodOf(key) && !isNested(item))) return true;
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

/** A JSON value as the text of a cell. */
export function scalar(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? JSON.stringify(value) : tidy(String(value));
}

function extractObjects(objects: Fields[]): JsonContent {
  const keys = new Set<string>();
  for (const object of objects) for (const key of Object.keys(object)) keys.add(key);
  checkLimit(keys.size * objects.length, "cells");
  const headings = [...keys];
  const rows = objects.map((object) => headings.map((key) => (Object.hasOwn(object, key) ? object[key] : null)));
  return extractRows([headings, ...rows], 0);
}

function extractColumns(fields: Fields): JsonContent {
  const headings = Object.keys(fields);
  const columns = headings.map((key) => unpack(fields[key]) as unknown[]);
  const odd = columns.findIndex((column) => column.length !== columns[0].length);
  if (odd >= 0) {
    throw invalid(
      `${quote(headings[odd])} has ${columns[odd].length} items but ${quote(headings[0])} has ${columns[0].length}. ` +
        "Make the arrays equally long, with null for a missing value.",
    );
  }
  return extractRows([headings, ...columns[0].map((_, at) => columns.map((column) => column[at]))], 0);
}

function extractRows(rows: unknown[][], firstPosition: number): JsonContent {
  return { layout: "json-rows", rows, firstPosition };
}

function extractSeries(entries: Entry[], layout: "json-series" | "json-request"): JsonContent {
  return { layout, series: entries.map(([name, body]) => seriesOf(tidy(name), unpack(body))) };
}

function fromPairs(name: string, pairs: unknown[][]): JsonSeries {
  return { name, dates: pairs.map(([date]) => date), values: pairs.map(([, value]) => value) };
}

/** `{"date": "2015-01", "value": 5}`, or with `year` and `month`, or with any other two keys, the date first. */
function pointOf(point: Fields): unknown[] | undefined {
  const keys = Object.keys(point);
  const withRole = (role: string): string | undefined => keys.find((key) => roleOf(key) === role);
  const [year, month] = [withRole("year"), withRole("month")];
  const date =
    withRole("counter") ?? withRole("date") ?? month ?? keys.find((key) => isWrittenDate(scalar(point[key])));
  const others = keys.filter((key) => key !== date && !isTimeRole(roleOf(key)) && roleOf(key) !== "remark");
  const numeric = others.filter((key) => typeof point[key] === "number" || point[key] === null);
  const value = withRole("value") ?? [others, numeric].find((some) => some.length === 1)?.[0];
  if (date === undefined || value === undefined) return undefined;
  return [year && month ? `${scalar(point[year])} ${scalar(point[month])}` : point[date], point[value]];
}

function seriesOf(name: string, body: unknown): JsonSeries {
  if (Array.isArray(body)) {
    const pairs = body.map((item) => (isObject(item) ? pointOf(item) : item));
    if (pairs.every((item) => Array.isArray(item) && item.length === 2)) return fromPairs(name, pairs);
  }
  if (!isObject(body)) throw invalid(`${quote(name)} is not a series with months and values. ${SHAPES}`);
  const values = field(body, /^(values?|data|observations)$/);
  if (values === undefined) return fromPairs(name, Object.entries(body));
  if (!isFlatArray(values)) return seriesOf(name, values);

  const dates = field(body, /^(months?|monthcounters?|dates?|periods?|index)$/);
  if (Array.isArray(dates)) {
    if (dates.length === values.length) return { name, dates, values };
    throw invalid(
      `Series ${quote(name)} has ${dates.length} months and ${values.length} values. ` +
        "Give each month one value, null if it is missing.",
    );
  }
  const first = field(body, /^(firstmonth(counter)?|start(month|date)?)$/);
  if (first === undefined) throw invalid(`Series ${quote(name)} has values but no "months" or "first_month". Add one.`);
  checkLimit(values.length, "months", `months in series ${quote(name)}`);
  return { name, values, dates: { first } };
}
