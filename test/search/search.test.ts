import { describe, expect, it } from "vitest";
import { calculate } from "../../src/index.ts";
import { finishSearch, leaderboardSchema, planSearch, scoreSearchPart } from "../../src/search/index.ts";
import { subsetScorer } from "../../src/search/score.ts";
import { countSubsets, nextSubset, subsetAt } from "../../src/search/subsets.ts";
import { BASE_DATE, codes, employment, replaced } from "../pipeline/support.ts";

const MONTHS = 168;
const [y, a, b, c] = [1, 2, 3, 4].map((seed) => employment(seed, MONTHS, 5e6));
const total = a.map((value, t) => value + b[t]);
const toDataset = (series) =>
  new Map(
    Object.entries(series).map(([name, values]) => [name, { firstMonth: BASE_DATE - values.length + 1, values }]),
  );
const series = {
  y,
  a,
  b,
  total,
  nearly: total.map((value) => 10 * Math.round(value / 10)),
  gappy: replaced(c, 70, 2),
  young: employment(5, 106),
  flat: Array(MONTHS).fill(3),
  ended: replaced(employment(6, MONTHS), 150, 18),
  short: employment(7, 60),
};
const dataset = toDataset(series);
const overTheWire = (value) => JSON.parse(JSON.stringify(value));

function search(fields, data = dataset, perPart = 7) {
  const planned = planSearch({ dataset: "jobs", outcome: "y", ...fields }, data);
  const plan = overTheWire({ ...planned, subsets_per_part: perPart, parts: Math.ceil(planned.subsets / perPart) });
  const parts = Array.from({ length: plan.parts }, (_, index) => overTheWire(scoreSearchPart(plan, data, index)));
  return { plan, parts, board: leaderboardSchema.parse(finishSearch(plan, data, parts.toReversed())) };
}

const plain = (model_name, predictors, data = dataset) =>
  calculate(
    { model_name, outcome: "y", predictors, base_date: BASE_DATE - 24, predictor_id: 1, long_term_growth_rate: 0 },
    { dataset: () => data },
  );

describe("subsets", () => {
  it("are numbered without gap or repeat", () => {
    const all = Array.from({ length: countSubsets(7, 7) }, (_, position) => subsetAt(7, position));
    expect(new Set(all.map(String)).size).toBe(127);
    expect(all.slice(1)).toEqual(all.slice(0, -1).map((members) => nextSubset(7, members)));
    expect(countSubsets(30, 4)).toBe(31_930);
  });
});

describe.each(["VAR", "BVAR"])("a search with %s", (model_name) => {
  it("gives every set the score of a plain request, and ranks the best", () => {
    const { plan, board } = search({ model_name, max_predictors: 4, top: 5 });
    const score = subsetScorer(plan, dataset);
    const scores = [];
    for (let position = 0; position < plan.subsets; position++) {
      const members = subsetAt(plan.candidates.length, position);
      const result = plain(
        model_name,
        members.map((member) => plan.candidates[member]),
      );
      const expected =
        result.error_code ??
        (codes(result).includes("predictor_dropped") ? "redundant" : result.diagnostics.final_score);
      expect(score(members), String(members)).toBe(expected);
      if (typeof expected === "number") scores.push(expected);
    }
    expect(board.winners.map((winner) => winner.final_score)).toEqual(scores.toSorted((p, q) => q - p).slice(0, 5));
    expect(board.scored).toBe(scores.length);
    expect(board.above_baseline).toBe(scores.filter((value) => value > board.baseline.final_score).length);
    expect(board.skipped.redundant).toBeGreaterThan(0);
    expect(board.scored + board.skipped.redundant + board.skipped.too_short).toBe(56);
  });

  it.each([20, 70, 84, 98])("sees a total through a gap in month %i, as a plain request does", (month) => {
    const data = toDataset({ y, a: replaced(a, month, 2), b, c, total: replaced(total, month - 9, 1) });
    const plan = planSearch({ dataset: "jobs", outcome: "y", model_name }, data);
    const score = subsetScorer(plan, data);
    expect(codes(plain(model_name, ["a", "b", "total"], data))).toContain("predictor_dropped");
    expect(score([0, 1, 3])).toBe("redundant");
    expect(score([0, 2, 3])).toBe(plain(model_name, ["a", "c", "total"], data).diagnostics.final_score);
  });

  it("agrees with a plain request on fractional series, named by title and with the month spelled out", () => {
    const small = toDataset({ y: employment(1, MONTHS, 130).map((value) => value / 10), a, b });
    for (const [name, one] of small) one.title = `Industry ${name}`;
    const fields = { outcome: "industry Y", candidates: ["Industry a", "a", "b", "Industry y"], base_date: "2019-12" };
    const { board } = search({ model_name, ...fields }, small);
    expect(board).toMatchObject({ outcome: "y", candidates: ["a", "b"], base_date: BASE_DATE, scored: 3 });
    expect(board.note).toContain("no power to choose predictors");
    for (const { predictors, final_score } of board.winners) {
      expect(final_score).toBe(plain(model_name, predictors, small).diagnostics.final_score);
    }
    expect(search({ model_name, outcome: "Industry y" }, small).board.warnings).toEqual([]);
  });

  it("measures the held-out months, which the ranking does not see", () => {
    const { board } = search({ model_name, max_predictors: 2 });
    for (const { predictors, holdout } of [board.baseline, board.winners[0]]) {
      const forecast = plain(model_name, predictors).predicted_values_unweighted;
      const rmse = Math.hypot(...y.slice(-24).map((value, h) => value - forecast[h])) / Math.sqrt(24);
      expect(holdout.rmse).toBeCloseTo(rmse, 6);
      expect(holdout.relative_rmse).toBeCloseTo(rmse / board.baseline.holdout.rmse, 9);
    }
    const other = search(
      { model_name, max_predictors: 2 },
      toDataset({ ...series, y: replaced(y, 144, 24, 1), a: replaced(a, 144, 24, 1) }),
    ).board;
    const ranking = ({ winners }) => winners.map(({ predictors, final_score }) => [predictors, final_score]);
    expect(ranking(other)).toEqual(ranking(board));
    expect(other.baseline.holdout.rmse).toBeGreaterThan(1e6);
  });
});

describe("a search", () => {
  it("sets unusable candidates aside", () => {
    const { candidates, warnings } = search({ max_predictors: 1 }).board;
    expect(candidates).toEqual(["a", "b", "total", "nearly", "gappy", "young"]);
    expect(warnings.map(({ message }) => message.split('"')[1])).toEqual(["flat", "ended", "short"]);
    expect(search({ candidates: ["a", "y", "a"] }).board).toMatchObject({ candidates: ["a"], subsets: 1 });
  });

  it("gives the same leaderboard however it is divided, and none with a part missing", () => {
    const { plan, parts, board } = search({}, dataset, 3);
    expect(search({}, dataset, 1000).board).toEqual(board);
    expect(() => finishSearch(plan, dataset, parts.slice(1))).toThrow("Part 0");
  });

  it("keeps apart searches whose parts take turns on one thread", () => {
    const other = toDataset({ ...series, a: c });
    const searches = [
      [{}, dataset],
      [{}, other],
      [{ outcome: "b", candidates: ["a", "total"] }, other],
      [{ candidates: ["a", "total"] }, other],
      [{ candidates: ["total", "a"] }, other],
      [{ candidates: ["total", "a"], holdout_months: 12 }, other],
      [{ candidates: ["total", "a"], holdout_months: 12, model_name: "VAR" }, other],
    ];
    for (const [fields, data] of searches) {
      const plan = planSearch(
        { dataset: "jobs", outcome: "y", model_name: "BVAR", max_predictors: 1, ...fields },
        data,
      );
      const afresh = subsetScorer(plan, data);
      const { best } = scoreSearchPart(plan, data, 0);
      expect(best).toHaveLength(plan.subsets);
      for (const { members, score } of best) expect(score).toBe(afresh(members));
    }
  });

  it.each([
    [{ outcome: "nobody" }, "invalid_request", '"nobody"'],
    [{ candidates: ["a", "nobody"] }, "invalid_request", '"nobody"'],
    [{ candidates: ["flat"] }, "invalid_request", "No candidate"],
    [{ outcome: "flat" }, "invalid_request", "flat in a backtest"],
    [{ model_name: "ETS" }, "invalid_request", "model_name"],
    [{ base_date: BASE_DATE + 1 }, "invalid_request", "ends at"],
    [{ holdout_months: 120 }, "too_short", "holdout_months"],
    [{ max_predictors: 9 }, "too_large", "max_predictors"],
  ])("refuses %j", (fields, code, mention) => {
    expect(() => search(fields)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(mention) }));
  });

  it("refuses too many sets", () => {
    const wide = toDataset(
      Object.fromEntries(Array.from({ length: 60 }, (_, seed) => [seed || "y", employment(seed)])),
    );
    expect(() => search({ max_predictors: 8 }, wide)).toThrow("lower max_predictors");
  });
});
