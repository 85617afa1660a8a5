import { expect, test } from "vitest";
import { calculate } from "../../src/index.ts";
import { base64, expectFailure, request, split, success } from "../pipeline/support.ts";

const clean = request();
const expected = success(clean);
const results = async (value, indent = 0) =>
  (await split(JSON.stringify(value, null, indent), [1000])).map(({ payload }) => calculate(payload));

test.each([
  ["a block of rows", (rows) => ({ requests: rows })],
  ["a block as a string", (rows) => ({ outputValue: JSON.stringify({ rows }) })],
  ["a block as base64", (rows) => ({ body: base64(JSON.stringify(rows)) })],
  ["a field of base64", (rows) => ({ data: rows.map((row) => ({ json: base64(JSON.stringify(row)) })) })],
  ["a list of base64", (rows) => ({ jobs: rows.map((row) => base64(JSON.stringify(row))) })],
])("%s may have any name", async (_, wrap) => {
  expect(calculate(wrap([clean]))).toEqual(expected);
  expect(await results(wrap([clean, clean]))).toEqual([expected, expected]);
  expect(await results(wrap([clean, clean]), 2)).toEqual([expected, expected]);
});

test("a request is no block, whatever its first field holds", async () => {
  for (const first of [{ tags: [{ x: 1 }, { x: 2 }] }, { note: "x".repeat(80) }, { predictors: clean.predictors }]) {
    expect(await results({ ...first, ...clean })).toEqual([expected]);
  }
  expectFailure({ predictors: ["a", "b"] }, "invalid_request", "model_name");
});

test("a map may come as a block of rows", () => {
  const { predictor_values: values, predictor_monthCounters: months } = clean;
  const fields = {
    predictor_values: JSON.stringify({ data: [values] }),
    predictor_monthCounters: [{ a: months.a }, { b: months.b }],
  };
  expect(calculate({ ...clean, ...fields })).toEqual(expected);
  expectFailure({ ...clean, predictor_values: [values, { a: values.b }] }, "invalid_request", "predictor_values");
});

test("a block that is never closed says that requests may be lost", async () => {
  const [whole, rest] = await split(`{"rows":[${JSON.stringify(clean)}`);
  expect(calculate(whole.payload)).toEqual(expected);
  expectFailure(rest.payload, "unreadable", "requests may be lost");
});

test("a list of numbers is one bad item, however long and wherever it is cut into chunks", async () => {
  for (const number of [1, 24012, 240120, 1234.5, 12]) {
    const numbers = new Array(500).fill(number);
    expect(await results(numbers)).toHaveLength(1);
    expect(await results({ data: numbers })).toHaveLength(1);
  }
});

test("a flood of empty objects is refused before it is parsed", () => {
  expectFailure(JSON.stringify({ ...clean, notes: new Array(250_000).fill({}) }), "too_large", "arrays and objects");
});

test("a row may hold its request beside other fields, such as an id", async () => {
  const encoded = base64(JSON.stringify(clean));
  const rows = [
    { id: 1, request: encoded },
    { body: JSON.stringify(clean), predictor_id: 2, outcome: "y" },
    { hash: "e".repeat(64), json: encoded, tags: { area: "VT" } },
  ];
  for (const row of rows) expect(await results(row)).toEqual([expected]);
  expect(await results({ data: rows })).toEqual([expected, expected, expected]);
  expectFailure({ id: 1, request: encoded.slice(0, 400) }, "unreadable", "cut off");
  expectFailure({ first: encoded, second: encoded }, "invalid_request", '"first", "second"');
});
