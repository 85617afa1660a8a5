import fc from "fast-check";
import { expect, it } from "vitest";
import { DATASET_LIMITS } from "../../src/datasets/read.ts";
import { refusal, table } from "./samples.ts";

const wide = table("date,a,b", (m) => `${m.iso},${m.b},${m.a}`);
const long = table(
  "series,date,value",
  (m) => `north,${m.iso},${m.a}`,
  (m) => `south,${m.iso},${m.a}`,
);

it.each<[string, unknown, RegExp]>([
  [
    "a conflicting duplicate",
    `${long}south,2019-02,7\n`,
    /"south" has two values for 24229 \(Feb 2019\).*line 17.*line 30/,
  ],
  ["daily data", "date,a\n2020-01-01,1\n2020-01-02,2\n2020-01-03,2\n", /line 2.*line 3.*daily or weekly/],
  ["quarterly dates", "date,a\n2020-01-01,1\n2020-04-01,2\n2020-07-01,2\n", /"a" is quarterly/],
  ["quarters", "period,a\n2020Q1,1\n2020Q2,2\n", /"2020Q1" \(line 2\) is a quarter/],
  ["BLS quarters", "series_id\tyear\tperiod\tvalue\nX\t2020\tQ01\t1\n", /"2020 Q01" \(line 2\).*monthly/],
  ["annual data", "year,a\n2019,1\n2020,2\n", /"2019" \(line 2\) is a year/],
  ["a date that does not exist", wide.replace("2019-02", "2019-02-30"), /"2019-02-30" \(line 3\) is not a month/],
  ["a bad first date", wide.replace("2019-01", "soon"), /"soon" \(line 2\)/],
  ["a bad last date", wide.replace("2020-02", "2020-14"), /"2020-14" \(line 15\)/],
  ["a thirteenth month", "year,month,a\n2019,12,1\n2019,14,2\n", /"2019 14" \(line 3\)/],
  ["mixed date orders", "date,a\n31/01/2020,1\n02/29/2020,2\n", /"02\/29\/2020" \(line 3\) does not fit/],
  ["mixed decimal marks", "date;a\n2020-01;1.5\n2020-02;1,5\n", /"1.5" \(line 2\).*"1,5" \(line 3\)/],
  ["text for a value", wide.replace("1217", "about 5"), /"about 5" in series "b" \(line 3\) is not a number/],
  ["a footnote mark", wide.replace("1217", "(1)"), /footnote mark or a negative/],
  ["an unquoted comma", wide.replace("1217", "1,217"), /Line 3 has 4 cells where the header has 3/],
  ["a short row", wide.replace(",1217", ""), /Line 3 has 2 cells/],
  ["a value without a name", long.replace("north", ""), /series name "" \(line 2\)/],
  ["other headings among the data", `${wide}then,c,d\n2021-01,1,2\n`, /line 16.*second table/],
  ["columns without headings", "2020-01,1,2\n2020-02,3,4\n", /no heading/],
  ["tables side by side", table("date,a,date,b", (m) => `${m.iso},1,${m.year - 3}-${m.mm},2`), /"date" differ.*line 2/],
  ["fiscal years", "FY,Nov,Dec,Jan\n2019,1,2,3\n", /start in Nov.*fiscal/],
  ["a misspelled month", "Year,Jan,Feb,Mra,Apr\n2019,1,2,3,4\n", /"Mra" stands among months/],
  ["a bad first date under an unknown heading", "wann,a\nsoon,1\n2019-02,2\n2019-03,3\n", /"soon" \(line 2\)/],
  ["a bad date in a series called Total", "series,date,value\nTotal,2019-01,1\nTotal,x,2\n", /"x" \(line 3\)/],
  ["a bad value after blank and folded lines", '\n \ndate,"a\n\nb"\n\n2019-01,1\n2019-02,y\n', /"y".*\(line 8\)/],
  ["a cut in a number", wide.slice(0, -2), /^unreadable.*cut off.*"142" \(line 15\)/],
  ["a cut in a row", wide.slice(0, -6), /^unreadable.*cut off in line 15/],
  ["a cut in a name", `${long}sou`, /^unreadable.*cut off in line 30/],
  ["a cut in a quotation", `${wide}"2020-0`, /^unreadable.*line 16 is never closed/],
  ["cut-off JSON", '{"a":{"months":[24000,', /^unreadable.*cut off/],
  ["faulty JSON", '{"a":{},\n}', /^unreadable.*line 2/],
  ["a repeated JSON key", '{"a":{"2020-01":1,\n"2020-01":2}}', /"2020-01" stands twice.*line 2/],
  ["unequal arrays", { a: { months: [24000], values: [1, 2] } }, /"a" has 1 months and 2 values/],
  ["values without months", { a: [1, 2] }, /"a" is not a series/],
  ["a number beyond range", '{"a":{"2020-01":1e999}}', /not a number/],
  ["an empty file", " \n", /^unreadable.*empty/],
  ["a header alone", "date,a\n", /no header with data below it/],
  ["a cut in a workbook", Buffer.from("504b030414000600", "hex"), /^unreadable.*Excel workbook is damaged or cut off/],
  ["a zero byte", wide.replace("1217", "12\0"), /^unreadable.*zero byte.*line 3/],
  ["a row without a date", wide.replace("2019-02", ""), /line 3\) has no date/],
  ["a comment before JSON", '// exported\n{"a":{}}', /comment.*JSON does not allow/],
  ["an error page", "<!DOCTYPE html><p>403", /^unreadable.*web page/],
  ["month counters a billion apart", { a: { months: [24000, 1e9], values: [1, 2] } }, /"1000000000".*not a date/],
  ["too long a span", "date,a\n1800-01,1\n2020-01,2\n", /^too_large.*2400 months/],
  [
    "too many series",
    `series,date,value\n${Array.from({ length: 20_001 }, (_, at) => `s${at},2020-01,1\n`).join("")}`,
    /^too_large.*20,000 series/,
  ],
  ["deep nesting", "[".repeat(100_000), /^too_large.*nesting/],
])("refuses %s", (_, content, message) => {
  expect(refusal(content)).toMatch(message);
});

it("refuses too many bytes or lines", () => {
  expect(refusal(new Uint8Array(DATASET_LIMITS.bytes + 1))).toMatch(/^too_large.*bytes/);
  expect(refusal(`a${"\n".repeat(DATASET_LIMITS.lines + 1)}`)).toMatch(/^too_large.*lines/);
});

it("refuses options that do not fit", () => {
  expect(refusal(wide, { value_column: "c" })).toMatch(/value_column names "c", but the columns are "date", "a", "b"/);
  expect(refusal(wide, { date_column: "when" })).toMatch(/"when" that date_column names/);
  expect(refusal(wide, { series_name: "x" })).toMatch(/series_name is for a file with one series/);
  expect(refusal(wide, { encoding: "klingon" })).toMatch(/option encoding is not valid/);
});

it("answers any damaged file with series or a request error", () => {
  const json = JSON.stringify({ series: { a: { months: [24000, 24001], values: [1, 2] } }, data: [{ a: null }] });
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(...'",;\n\t-.019[]{}:a'), maxLength: 3 }),
  );
  fc.assert(
    fc.property(fc.constantFrom(wide, long, json), fc.array(edit, { maxLength: 4 }), (sample, edits) => {
      const damaged = edits.reduce(
        (text, [at, cut, insert]) =>
          text.slice(0, at % sample.length) + insert + text.slice((at % sample.length) + cut),
        sample,
      );
      expect(refusal(damaged)).toMatch(/^(accepted|unreadable|invalid_request|too_large): (?!.*(undefined|NaN))/);
    }),
    { seed: 2, numRuns: 500 },
  );
  fc.assert(
    fc.property(fc.json(), (text) => {
      expect(refusal(text)).toMatch(/^(accepted|unreadable|invalid_request|too_large): /);
    }),
    { seed: 3, numRuns: 500 },
  );
});
