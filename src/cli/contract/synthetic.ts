// Seeded requests that look like employment, for the contract that every model must meet.
import type { Request } from "../../pipeline/request.ts";

/** December 2018 */
export const BASE_DATE = 24227;

/** Standard normal draws: Box-Muller on Park and Miller's generator. */
function normalDraws(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = (((seed + 1) * 1_000_003) % (modulus - 1)) + 1;
  const uniform = (): number => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** Whole numbers around 50,000, with a season, noise, and a business cycle that all the series share. */
export function syntheticSeries(seed: number, months: number, count: number): number[][] {
  const normal = normalDraws(seed);
  let growth = 0;
  const cycle = Array.from({ length: months }, () => {
    growth = 0.9 * growth + 0.0005 * normal();
    return growth;
  });
  return Array.from({ length: count }, () => {
    const season = Array.from({ length: 12 }, () => 0.02 * normal());
    let logLevel = Math.log(50_000) + 0.3 * normal();
    return cycle.map((shared, t) => {
      logLevel += 0.0005 + shared + 0.003 * normal();
      return Math.round(Math.exp(logLevel + season[t % 12] + 0.002 * normal()));
    });
  });
}

/** A request whose series all end at the base date. */
export function requestFrom(
  model: string,
  outcome: number[],
  predictors: number[][] = [],
  baseDate = BASE_DATE,
): Request {
  const monthsOf = (values: number[]): number[] => values.map((_, t) => baseDate - values.length + 1 + t);
  const names = predictors.map((_, i) => `${41 + i}`);
  return {
    model_name: model,
    outcome: "62",
    employment: outcome,
    empl_monthCounter: monthsOf(outcome),
    predictors: names,
    predictor_values: Object.fromEntries(names.map((name, i) => [name, predictors[i]])),
    predictor_monthCounters: Object.fromEntries(names.map((name, i) => [name, monthsOf(predictors[i])])),
    predictor_id: 7,
    base_date: baseDate,
    long_term_growth_rate: 0.0003,
  };
}

const SHOCK = [0.5, 0.55, 0.7];

/** Series that trouble models, each made from an ordinary one of at least 108 months. */
export const AWKWARD_SERIES: Record<string, (ordinary: number[]) => number[]> = {
  constant: (values) => values.map(() => 700),
  "all zero": (values) => values.map(() => 0),
  "flat with a step": (values) => values.map((_, t) => (t < 50 ? 400 : 600)),
  "flat with a step in the last month": (values) => values.map((_, t) => (t < values.length - 1 ? 400 : 600)),
  "flat with one spike": (values) => values.map((_, t) => (t === 55 ? 3000 : 300)),
  "a straight line": (values) => values.map((_, t) => 1000 + 5 * t),
  "one year repeated": (values) => values.map((_, t) => values[t % 12]),
  "rounded to hundreds": (values) => values.map((value) => 100 * Math.round(value / 3000)),
  "near 1e8": (values) => values.map((value, t) => 2000 * value + t),
  "halved by a shock at its end": (values) =>
    values.map((value, t) => Math.round(value * (SHOCK[t - values.length + SHOCK.length] ?? 1))),
  "zero after a closure": (values) => values.map((value, t) => (t < values.length - 28 ? value : 0)),
};
