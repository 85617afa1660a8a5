import { describe, expect, test } from "vitest";
import { calculate } from "../../src/pipeline/calculate.ts";
import { predictionIntervals } from "../../src/pipeline/intervals.ts";
import { historyOf, ordinary, withShock } from "../models/robust/series.ts";
import { requestFrom, syntheticSeries } from "../models/synthetic.ts";

const history = historyOf(ordinary);
const flat = Array(120).fill(ordinary.at(-1));
const derive = (forecast, backtests = []) => predictionIntervals({ fitted: {}, history, forecast, backtests });
const width = (bands, h) => bands.upper_80[h] - bands.lower_80[h];

describe.each(["Ensemble", "BVAR", "VAR", "Average"])("%s", (model) => {
  const run = (values) => calculate({ ...requestFrom(model, values), intervals: true }).intervals;

  test("bands hold about what they claim on generated series", () => {
    const inside = { 80: 0, 95: 0 };
    for (let seed = 0; seed < 50; seed++) {
      const [values] = syntheticSeries(seed, 180, 1);
      const bands = run(values.slice(0, 156));
      for (const level of [80, 95]) {
        const holds = (value, h) => bands[`lower_${level}`][h] <= value && value <= bands[`upper_${level}`][h];
        inside[level] += values.slice(156).filter(holds).length / (24 * 50);
      }
    }
    // They are calibrated on real employment, whose tails are heavier than these series'.
    expect(inside[80]).toBeGreaterThan(0.7);
    expect(inside[80]).toBeLessThan(0.95);
    expect(inside[95]).toBeGreaterThan(0.9);
  });

  test("bands widen from year to year, and after a shock", () => {
    const bands = run(ordinary);
    for (let h = 12; h < 120; h += 12) expect(width(bands, h)).toBeGreaterThan(width(bands, h - 12));
    expect(width(run(withShock(ordinary, 202, 0.3, 1)), 2)).toBeGreaterThan(2 * width(bands, 2));
  });
});

test("a forecast that runs away gets a band that reaches back", () => {
  const bands = derive(flat.map((value, h) => value * (1 + h)));
  expect(bands.lower_80[23]).toBeLessThan(flat[0]);
});

test("poor backtests widen a derived band", () => {
  const missedBy = (error) => [{ predicted: flat.slice(0, 24), actual: flat.slice(0, 24).map((v) => v + error) }];
  expect(width(derive(flat, missedBy(20_000)), 11)).toBeGreaterThan(width(derive(flat, missedBy(0)), 11));
});

test("bands are below zero only where the forecast is, for a series that never was", () => {
  const forecast = flat.map((value, h) => value - 2000 * h);
  const { lower_95 } = derive(forecast);
  expect(lower_95.slice(30)).toEqual(forecast.slice(30).map((value) => Math.min(value, 0)));
});

test("bands are safe integers around the largest forecast", () => {
  const bands = derive(flat.map(() => Number.MAX_SAFE_INTEGER));
  expect(Object.values(bands).flat().every(Number.isSafeInteger)).toBe(true);
});

test("a model's own bands are rounded and put in order", () => {
  const [lower_80, upper_80, lower_95, upper_95] = [8.4, 9, 8.6, 12.5].map((value) => Float64Array.of(value));
  const fitted = { bands: () => ({ lower_80, upper_80, lower_95, upper_95 }) };
  expect(predictionIntervals({ fitted, history, forecast: [10], backtests: [] })).toEqual({
    lower_95: [8],
    lower_80: [8],
    upper_80: [10],
    upper_95: [12],
  });
});

test("bands have the history's decimals, with or without backtests", () => {
  const thousands = { ...historyOf(ordinary.map((value) => Math.round(value / 4000) / 10)), decimals: 1 };
  const forecast = Array(120).fill(thousands.outcome.at(-1));
  const bands = predictionIntervals({ fitted: {}, history: thousands, forecast, backtests: [] });
  const edges = Object.values(bands).flat();
  expect(edges).toEqual(edges.map((value) => Number(value.toFixed(1))));
  expect(edges.every(Number.isInteger)).toBe(false);
});

test.each([1, 6, 13, 23])("a model that forecasts from %i months gets bands", (months) => {
  const forecast = Array(120).fill(ordinary[months - 1]);
  const bands = predictionIntervals({
    fitted: {},
    history: historyOf(ordinary.slice(0, months)),
    forecast,
    backtests: [],
  });
  expect(Object.values(bands).flat().every(Number.isSafeInteger)).toBe(true);
  expect(width(bands, 0)).toBeGreaterThan(0);
  expect(width(bands, 23)).toBeGreaterThan(width(bands, 0));
});
