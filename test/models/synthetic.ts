// Seeded requests that look like employment, for the tests that every model shares and for the benchmark.

/** December 2018 */
export const BASE_DATE = 24227;

/** Standard normal draws: Box-Muller on Park and Miller's generator. */
function normalDraws(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = (((seed + 1) * 1_000_003) % (modulus - 1)) + 1;
  const uniform = () => {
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
export function requestFrom(model: string, outcome: number[], predictors: number[][] = [], baseDate = BASE_DATE) {
  const monthsOf = (values: number[]) => values.map((_, t) => baseDate - values.length + 1 + t);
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

export function syntheticRequest(model: string, { seed = 1, months = 120, predictors = 2 } = {}) {
  const [outcome, ...others] = syntheticSeries(seed, months, 1 + predictors);
  return requestFrom(model, outcome, others);
}
