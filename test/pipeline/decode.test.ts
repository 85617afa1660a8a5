import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { calculate, LIMITS, requestSchema, resultSchema } from "../../src/index.ts";
import { describePayload } from "../../src/pipeline/describe.ts";
import {
  BASE_DATE,
  base64,
  ENCODINGS,
  employment,
  expectFailure,
  replaced,
  request,
  success,
  wrap,
} from "./support.ts";

const clean = request({ Año: employment(2), 48: employment(3) });
const text = JSON.stringify(clean);
const expected = success(clean);
const mapValues = (map, change) => Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value)]));
const reversed = (values) => values.toReversed();

describe("a request in another form", () => {
  it("starts from one that the schema accepts", () => {
    expect(requestSchema.parse(clean)).toEqual(clean);
  });

  it.each(Object.entries(ENCODINGS))("is the same in %s, inside base64 or not", (_name, encode) => {
    expect(calculate(encode(text))).toEqual(expected);
    expect(calculate(base64(encode(text)))).toEqual(expected);
    expect(calculate(encode(base64(encode(text))))).toEqual(expected);
  });

  it.each([
    ["Windows-1252", base64(Buffer.from(text, "latin1"))],
    ["URL-safe base64", Buffer.from(text).toString("base64url")],
    ["wrapped base64 in quotes", `"${wrap(base64(text), 76)}"`],
    ["a CSV field", `"${text.replaceAll('"', '""')}"`],
    ["a JSON string", JSON.stringify(text)],
    ["a job's data", { payload: base64(JSON.stringify({ data: [clean] })) }],
    ["an unnamed block", { "": [clean] }],
    ["unknown fields named like wrappers", { data: [1, 2], payload: "x", ...clean }],
    ["nested JSON strings", mapValues(clean, (value) => (typeof value === "object" ? JSON.stringify(value) : value))],
    [
      "arrays as strings inside a map",
      { ...clean, predictor_values: mapValues(clean.predictor_values, JSON.stringify) },
    ],
    ["scalars in arrays, as R writes them", mapValues(clean, (value) => (typeof value === "object" ? value : [value]))],
    [
      "numbers as strings",
      { ...clean, base_date: " 2.4239E4", predictor_id: "7.0", employment: clean.employment.map(String) },
    ],
    ["a numeric name and a model in lower case", { ...clean, model_name: " var", predictors: [48, "Año"] }],
    ["empty optional fields", { ...clean, dataset: "", intervals: "N", complexity_rank: null, output_format: null }],
    [
      "newest month first",
      { ...clean, employment: reversed(clean.employment), empl_monthCounter: reversed(clean.empl_monthCounter) },
    ],
    [
      "repeats, nulls outside and conflicts after base_date",
      {
        ...clean,
        employment: ["NA", ...clean.employment, clean.employment[0], null, 1, 2, null],
        empl_monthCounter: [24000, ...clean.empl_monthCounter, 24096, 24097, 24300, 24300, null],
      },
    ],
  ])("is the same as %s", (_name, payload) => {
    expect(calculate(payload)).toEqual(expected);
  });

  it("takes names that objects inherit as any others", () => {
    const result = success(
      JSON.stringify(
        request([
          ["__proto__", employment(3)],
          ["constructor", employment(2)],
        ]),
      ),
    );
    expect(result).toEqual({ ...expected, predictors: ["__proto__", "constructor"] });
    expectFailure({ ...clean, predictors: ["toString"] }, "invalid_request", '"toString" has no data');
  });

  it.each([null, undefined, "", "[]", {}])("has no predictors when they are %j", (predictors) => {
    expect(success({ ...clean, predictors, predictor_values: null }).predictors).toEqual([]);
  });

  it("takes one predictor as a plain string", () => {
    expect(success({ ...clean, predictors: "Año" })).toEqual(success({ ...clean, predictors: ["Año"] }));
  });

  it("ignores the predictor fields of a model without predictors", () => {
    expect(success({ ...clean, model_name: "Average", predictors: [{}], predictor_values: 3 }).predictors).toEqual([]);
  });
});

describe("a bad request", () => {
  it.each(
    [
      ["", "unreadable", "empty"],
      [text.slice(0, 900), "unreadable", "cut off"],
      [base64(text).slice(0, 900), "unreadable", "cut off"],
      [base64(text).replace("J", "J!"), "unreadable", "neither"],
      [null, "unreadable", "null"],
      [[clean, clean], "invalid_request", "2 items"],
      [{ ...clean, model_name: "Prophet" }, "unknown_model", "Auto-ARIMA"],
      [{ ...clean, base_date: "12/2019" }, "invalid_request", 'base_date is "12/2019"'],
      [{ ...clean, intervals: "maybe" }, "invalid_request", "intervals"],
      [{ ...clean, employment: clean.employment.slice(1) }, "invalid_request", "143 values"],
      [{ ...clean, employment: replaced(clean.employment, 4, 1, "1,200") }, "invalid_request", "Entry 5 of employment"],
      [
        { ...clean, empl_monthCounter: replaced(clean.empl_monthCounter, 1, 1, 24096) },
        "invalid_request",
        "24096 (Jan 2008)",
      ],
      [{ ...clean, empl_monthCounter: replaced(clean.empl_monthCounter, 1, 1, 24097.5) }, "invalid_request", "integer"],
      [{ ...clean, base_date: BASE_DATE + 1 }, "invalid_request", "ends at 24239 (Dec 2019)"],
      [{ ...clean, base_date: 100 }, "invalid_request", "starts at 24096"],
      [request({ a: [null, null] }), "invalid_request", '"a" has no data'],
      [{ ...clean, empl_monthCounter: replaced(clean.empl_monthCounter, 0, 1, 1e9) }, "too_large", "span"],
      [request({}, employment(1, LIMITS.months + 1)), "too_large", "employment"],
      [{ ...clean, predictors: Array(LIMITS.predictors + 1).fill("a") }, "too_large", "predictors"],
      [{ ...clean, outcome: "x".repeat(LIMITS.nameLength + 1) }, "too_large", "outcome"],
      ["[".repeat(1e6), "too_large", "nested"],
      [{ ...clean, extra: JSON.parse(`${"[".repeat(40)}${"]".repeat(40)}`) }, "too_large", "nested"],
      [text.padEnd(LIMITS.requestBytes + 1), "too_large", "MiB"],
    ].map(([payload, code, mention]) => ({ payload, code, mention })),
  )("gets $code naming $mention", ({ payload, code, mention }) => {
    expectFailure(payload, code, mention);
  });

  it.each(Object.keys(clean).filter((field) => field !== "predictors"))("is told that %s is missing", (field) => {
    expectFailure({ ...clean, [field]: undefined }, "invalid_request", field);
  });

  it("keeps its predictor_id where that can be read", () => {
    expect(calculate({ predictor_id: "0" }).predictor_id).toBe(0);
    expect(calculate({ ...clean, predictor_id: 1.5 }).predictor_id).toBeNull();
  });
});

describe("any payload", () => {
  const settings = { seed: 4711, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };
  const givesAResult = (payload) => {
    const result = calculate(payload);
    expect(resultSchema.parse(result)).toEqual(result);
    expect(describePayload(payload).predictorId).toBe(result.predictor_id);
  };

  it("gives a result when it is noise", () => {
    fc.assert(
      fc.property(fc.oneof(fc.anything(), fc.uint8Array(), fc.base64String(), fc.json()), givesAResult),
      settings,
    );
  });

  it("gives a result with any value in a field", () => {
    const field = fc.constantFrom(...Object.keys(requestSchema.shape));
    const value = fc.oneof(fc.anything(), fc.json(), fc.double());
    fc.assert(
      fc.property(field, value, (key, content) => givesAResult({ ...clean, [key]: content })),
      settings,
    );
  });

  it("gives a result with any numbers in a series", () => {
    const change = fc.tuple(
      fc.nat(143),
      fc.integer({ min: 1, max: 60 }),
      fc.oneof(fc.double(), fc.constantFrom(null, 0)),
    );
    const series = (seed) =>
      fc
        .array(change, { maxLength: 2 })
        .map((all) => all.reduce((values, one) => replaced(values, ...one), employment(seed)));
    fc.assert(
      fc.property(series(1), series(2), (outcome, a) => givesAResult(request({ a }, outcome))),
      settings,
    );
  });

  it("gives a result with any byte changed", () => {
    const mutate = (source, at, byte) => givesAResult(Buffer.from(source).fill(byte, at, at + 1));
    fc.assert(fc.property(fc.constantFrom(text, base64(text)), fc.nat(text.length - 1), fc.nat(255), mutate), settings);
  });
});

describe("a request that names its series", () => {
  const stored = (values) => ({ firstMonth: BASE_DATE - 143, values });
  const dataset = new Map([
    ["y", stored([...employment(1), null])],
    ["Año", stored([...employment(2), 5, 6])],
    ["48", stored(employment(3))],
  ]);
  const options = { dataset: (name) => (name === "other" ? undefined : dataset) };
  const named = {
    model_name: "VAR",
    outcome: "y",
    predictors: [48, "Año"],
    predictor_id: 7,
    long_term_growth_rate: 0.0005,
  };

  it("ends at the outcome's last month, and equals one that carries them", () => {
    expect(calculate({ ...named, dataset: "jobs" }, options)).toEqual(expected);
    expect(calculate(named, options)).toEqual(expected);
    expect(calculate({ ...named, base_date: 24230 }, options)).toEqual(calculate({ ...clean, base_date: 24230 }));
  });

  it("is told of an unknown dataset or series", () => {
    expectFailure({ ...named, dataset: "other" }, "invalid_request", 'no dataset "other"', options);
    expectFailure({ ...named, predictors: ["Ano"] }, "invalid_request", 'Did you mean "Año"?', options);
    expectFailure(named, "invalid_request", "name a dataset");
  });
});
