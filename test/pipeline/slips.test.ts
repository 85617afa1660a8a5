import { expect, test } from "vitest";
import { calculate } from "../../src/pipeline/calculate.ts";

const MONTHS = 144;
const FIRST = 24000;

function resultFor(change: (value: number, t: number) => number, more = {}) {
  const months = Array.from({ length: MONTHS }, (_, t) => t);
  return calculate({
    ...{
      model_name: "Average",
      outcome: "62",
      predictor_id: 0,
      long_term_growth_rate: 0,
      base_date: FIRST + MONTHS - 1,
    },
    employment: months.map((t) => change(5000 + 3 * t + ((t * t) % 17), t)),
    empl_monthCounter: months.map((t) => FIRST + t),
    ...more,
  });
}
const eventsOf = (result) => result.warnings.flatMap(({ event }) => event ?? []);

test.each([
  ["an old extra digit", 40, 51_000],
  ["an old lost digit", 100, 530],
  ["a recent code for a missing value", 140, -9999],
  ["an old one", 20, -9999],
])("%s is an unusual month, until it is declared", (_name, at, slip) => {
  const change = (value, t) => (t === at ? slip : value);
  const events = eventsOf(resultFor(change));
  expect(events).toEqual([
    { type: "outlier", month: `${2000 + Math.floor(at / 12)}-${String((at % 12) + 1).padStart(2, "0")}` },
  ]);
  expect(resultFor(change, { events }).warnings).toEqual([]);
});

test("a one-month season, and a series that crosses zero, are no slips", () => {
  expect(eventsOf(resultFor((value, t) => (t % 12 === 3 ? 5 * value : value)))).toEqual([]);
  expect(eventsOf(resultFor((_, t) => 300 * Math.sin((t * Math.PI) / 6 + 0.3)))).toEqual([]);
});

test.each(["end", "to", "predictor"])("an event with the field %s is refused, not misread", (field) => {
  const events = [{ type: "outlier", month: "2005-01", [field]: "2005-03" }];
  expect(resultFor((value) => value, { events })).toMatchObject({
    error_code: "invalid_request",
    error: expect.stringContaining(field),
  });
});
