import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../src/pipeline/calculate.ts";
import { jobResultOf } from "../../src/queue/jobs/job-result.ts";
import { packRun, unpackRun } from "../../src/queue/runs/packing/index.ts";
import { request, series } from "../support/requests.ts";

function expectRoundTrip(texts) {
  const packed = packRun(texts);
  expect(unpackRun(packed)).toEqual(texts);
  expect(unpackRun(packed, true).entry).toBe(texts.entry);
  return packed;
}

const textsOf = (...values) => {
  const [entry, observed, standard, result] = values.map((value) => JSON.stringify(value) ?? "");
  return { entry, observed, standard, result };
};

const arrayOf = (value) => fc.array(value, { minLength: 10, maxLength: 130, size: "max" });
const withDecimals = fc
  .tuple(fc.integer({ min: 0, max: 8 }), fc.integer({ min: 1, max: 53 }), fc.constantFrom(1, 3, 250))
  .chain(([decimals, bits, step]) =>
    arrayOf(fc.integer({ min: 1 - 2 ** bits, max: 2 ** bits - 1 }).map((units) => (units * step) / 10 ** decimals)),
  );
const numbers = fc.oneof(
  withDecimals,
  arrayOf(fc.constantFrom(0, -0, 1, 2 ** 46 - 1, 1 - 2 ** 46)),
  arrayOf(fc.oneof(fc.double(), fc.maxSafeInteger())),
  fc.nat(50).map((seed) => series(seed)),
);
const trickyText = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom("\0", "\u0001", "\n", "\ud800", "@", "$&", '"', "\\") }),
  // Text that looks like a series, in spellings that would not come back from its numbers.
  arrayOf(fc.constantFrom("1", "-0", "1.0", "1.50", "007", "", "-", "0.0000001", "9007199254740993")).map(
    (items) => `[${items}]`,
  ),
  fc.constantFrom("-0", "1.0", "9007199254740993").map((last) => `[${series(1, 20)},${last}]`),
);

test("any JSON comes back byte for byte", () => {
  const value = fc.array(fc.oneof(numbers, trickyText, fc.jsonValue()), { maxLength: 4 });
  fc.assert(
    fc.property(
      value,
      fc.option(value, { nil: undefined }),
      fc.option(value, { nil: undefined }),
      value,
      (...values) => {
        expectRoundTrip(textsOf(...values));
      },
    ),
    { numRuns: 400 },
  );
});

test("so do arrays that repeat parts of earlier ones", () => {
  const cuts = fc.array(fc.tuple(fc.nat(100), fc.integer({ min: 1, max: 60 })), { maxLength: 4 });
  fc.assert(
    fc.property(numbers, cuts, (values, parts) => {
      const slices = parts.map(([start, length]) => values.slice(start, start + length));
      expectRoundTrip(textsOf({}, values, slices.flat(), [slices, values]));
    }),
    { numRuns: 300 },
  );
});

test.each([
  { model_name: "VAR" },
  { model_name: "VAR", output_format: "legacy", keep_backtest: true },
  { model_name: "VAR", decimals: 3 },
  { model_name: "Ensemble" },
  { model_name: "Ensemble", base_date: 24030 },
])("a result of %o shrinks to under a third", (fields) => {
  const { resultJson, standardJson, observedJson, errorCode } = jobResultOf(evaluate(request(1, fields), {}), {});
  expect(errorCode).toBeNull();
  const packed = expectRoundTrip({ entry: "{}", observed: observedJson, standard: standardJson, result: resultJson });
  expect(packed.length).toBeLessThan(resultJson.length / 3);
});

test("a run that was packed in format 2 stays readable", () => {
  // These bytes stand for users' data: never make them anew.
  const packed = Buffer.from(
    "AgAAABNDyZq1XOhpy8DAADl5cTFyMQIA0dAoIJAVP2Xi1IYhFUuOGgeqgcGmoZIGwwlwqST/c5zttQJAy2FaTZsY3yhW95JKyyoLZ0XQKCCQFT9l4tSGIRVLjhoHqoHBpqGSBsMJcKkk/3Oc7bUCQMthWk2bGN8oVveSSsA=",
    "base64",
  );
  const values = series(3, 40);
  expect(unpackRun(packed)).toEqual(
    textsOf(
      { job_id: "b" },
      { firstMonth: 24000, values },
      values.slice(5, 30),
      values.map((value) => value / 100),
    ),
  );
  const dictionary = readFileSync("src/queue/runs/packing/dictionary.txt", "utf8").replace(/\r?\n/g, "");
  expect(createHash("sha256").update(dictionary).digest("hex").slice(0, 16)).toBe("9ca9a9ebdfef0435");
});

test("a later format and a run that is cut short are refused, not misread", () => {
  const packed = packRun(textsOf({}, undefined, undefined, series(1)));
  expect(() => unpackRun(packed.subarray(0, -5))).toThrow("cut short");
  expect(() => unpackRun(Buffer.concat([Buffer.of(3), packed.subarray(1)]))).toThrow("format 3");
});
