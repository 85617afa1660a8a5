import { describe, expect, it } from "vitest";
import { evaluate } from "../../src/pipeline/calculate.ts";
import { BASE_DATE, codes, employment, expectFailure, replaced, request, success } from "./support.ts";

const [y, a, b] = [1, 2, 3].map((seed) => employment(seed));
const total = a.map((value, t) => value + b[t]);
const numbers = ({ warnings: _warnings, ...rest }) => rest;
const warned = (code, ...mentions) => ({ code, message: expect.stringMatching(mentions.join(".*")) });

describe("gaps", () => {
  it("are filled with the season", () => {
    const seasonal = Array.from({ length: 144 }, (_, t) => 1000 + 2 * t + (t % 12 === 6 ? 400 : 0));
    for (const from of [1, 5, 65, 137]) {
      const { observed, result } = evaluate(request({}, replaced(seasonal, from, 3)));
      expect(observed.values).toEqual(seasonal.map((value) => expect.closeTo(value, 8)));
      expect(codes(result)).toEqual(["gap_filled"]);
    }
  });

  it("are the same as null or as missing months", () => {
    const sent = request({ a }, replaced(y, 50, 2));
    const without = (values) => values.toSpliced(50, 2);
    const result = success({ ...sent, employment: without(y), empl_monthCounter: without(sent.empl_monthCounter) });
    expect(result).toEqual(success(sent));
    expect(result.warnings).toEqual([warned("gap_filled", '"y"', "24146 \\(Mar 2012\\) to 24147")]);
  });

  it("are filled at the first shared month, and pass unremarked before it", () => {
    const atEdge = success(request({ a: replaced(a, 23, 3) }, y.slice(24)));
    expect([atEdge.details.first_month, codes(atEdge)]).toEqual([BASE_DATE - 119, ["gap_filled"]]);
    expect(success(request({ a: replaced(replaced(a, 2, 8), 21, 3) }, y.slice(24)))).toEqual(
      success(request({ a }, y.slice(24))),
    );
  });

  it("cut the history when longer than three months", () => {
    const result = success(request({ a: replaced(a, 20, 4), b }));
    expect(numbers(result)).toEqual(numbers(success(request({ a: a.slice(24), b }))));
    expect(result.warnings).toEqual([warned("history_cut", '"a"', "24116", "24120")]);
    expectFailure(request({ a: replaced(a, 100, 4) }), "too_short", '"a" has no values for 24196');
  });

  it("are not filled beyond a tenth of a series", () => {
    const quarterlyUntil = (end) => y.map((value, t) => (t < end && t % 3 > 0 ? null : value));
    expect(codes(success(request({}, quarterlyUntil(21))))).toEqual(["gap_filled"]);
    expect(codes(success(request({}, quarterlyUntil(45))))).toEqual(["history_cut", "gap_filled"]);
    expectFailure(request({}, quarterlyUntil(141)), "too_short", "more than a tenth");
  });
});

describe("a late predictor", () => {
  it("leaves the backtests alone, up to 12 months behind", () => {
    const result = success(request({ a: replaced(a, 132, 12), b }));
    expect(result.back_test_predicted).toEqual(success(request()).back_test_predicted);
    expect(result.warnings).toEqual([warned("predictor_lags", '"a"', "24227", "12 months")]);
    expectFailure(request({ a: replaced(a, 131, 13) }), "invalid_request", "13 months before");
  });
});

describe("zeros", () => {
  it.each([
    [60, 3, true],
    [143, 1, true],
    [60, 4, false],
  ])("from month %i, %i in a row, are suspicious: %s", (from, count, isSuspicious) => {
    const { result, observed } = evaluate(request({}, replaced(y, from, count, 0), { model_name: "Average" }));
    expect(codes(result).includes("suspicious_zero")).toBe(isSuspicious);
    expect(observed.values[from]).toBe(0);
  });
});

describe.each(["VAR", "BVAR"])("a redundant predictor of %s", (model_name) => {
  const run = (predictors, outcome = y) => success(request(predictors, outcome, { model_name }));

  it.each([
    ["constant", Array(144).fill(7)],
    ["constant, with a short history", Array(60).fill(7)],
    ["constant and late", replaced(Array(144).fill(7), 140, 4)],
    ["flat in the shortest fit only", replaced(employment(4), 0, 102, 900)],
    ["flat but for the last months of that fit", replaced(employment(4), 0, 99, 900)],
    ["a pure trend", y.map((_, t) => 0.1 * t)],
    ["a pure season", y.map((_, t) => 50 + Math.sin((t * Math.PI) / 6))],
    ["a total", total],
    ["a total in the shortest fit only", total.map((value, t) => (t < 102 ? value : value + (t % 7)))],
    ["a total with a gap", replaced(total, 40, 2)],
    ["the outcome in thousands", y.map((value) => value / 1000)],
  ])("is dropped when it is %s", (_name, extra) => {
    const result = run({ a, b, extra });
    expect(numbers(result)).toEqual(numbers(run({ a, b })));
    expect(result.warnings).toEqual([warned("predictor_dropped", '"extra"')]);
  });

  it("is dropped when it is listed twice or is the outcome", () => {
    const result = success({ ...request({ a, b }, y, { model_name }), predictors: ["a", "y", "b", "a"] });
    expect(numbers(result)).toEqual(numbers(run({ a, b })));
    expect(result.warnings).toEqual([warned("predictor_dropped", '"y"'), warned("predictor_dropped", '"a"')]);
  });

  it("is the later of those that depend on each other", () => {
    expect(run({ total, a, b }).predictors).toEqual(["total", "a"]);
  });
});

describe("a short history", () => {
  const many = (count) => Array.from({ length: count }, (_, index) => [`x${index}`, employment(index + 2, 84)]);

  it("drops no predictor for want of months, yet finds the redundant", () => {
    const predictors = many(40);
    const sum = predictors[0][1].map((value, t) => value + predictors[39][1][t]);
    const result = success(request([...predictors, ["sum", sum]], employment(1, 84), { model_name: "BVAR" }));
    expect(result.predictors).toEqual(predictors.map(([name]) => name));
    expect(success(request(many(60), employment(1, 84), { model_name: "BVAR" })).predictors).toHaveLength(60);
  });

  it("is too short for VAR by the month, naming the series that limits it", () => {
    expect(success(request({ a, b: b.slice(-80) })).details.observations).toBe(62);
    expectFailure(request({ a, b: b.slice(-79) }), "too_short", "needs 80 months");
    expectFailure(request({ a, b: b.slice(-3) }), "too_short", 'predictor "b" starts at 24237 (Oct 2019)');
  });
});
