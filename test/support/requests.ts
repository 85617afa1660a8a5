export const FIRST_MONTH = 24000;

/** A trend, a season and seeded noise. */
export function series(seed: number, months = 150) {
  let state = seed * 7919 + 1;
  let level = 10_000 * (1 + (seed % 5));
  return Array.from({ length: months }, (_, month) => {
    state = (state * 48271) % 2147483647;
    level += 20 + 120 * (state / 2147483647 - 0.5);
    return Math.round(level + 300 * Math.sin((month * Math.PI) / 6 + seed));
  });
}

export function request(predictor_id: number, fields = {}) {
  const employment = series(1);
  const months = employment.map((_, at) => FIRST_MONTH + at);
  return {
    model_name: "VAR",
    outcome: "722",
    employment,
    empl_monthCounter: months,
    predictors: ["48"],
    predictor_values: { 48: series(2 + predictor_id) },
    predictor_monthCounters: { 48: months },
    predictor_id,
    base_date: months.at(-1),
    long_term_growth_rate: 0.00034,
    ...fields,
  };
}

export const namesOnly = (predictor_id: number, fields = {}) => ({
  model_name: "VAR",
  dataset: "jobs",
  outcome: "s1",
  predictors: ["s2"],
  predictor_id,
  long_term_growth_rate: 0.00034,
  ...fields,
});

/** Series s1, s2, ... as long CSV. */
export function datasetCsv(months: number, count = 3) {
  const rows = Array.from({ length: count }, (_, at) =>
    series(at + 1, months).map((value, month) => `s${at + 1},${FIRST_MONTH + month},${value}`),
  );
  return ["series,monthCounter,value", ...rows.flat()].join("\n");
}

export const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64");
export const lines = (values) => values.map((value) => JSON.stringify(value)).join("\n");
export const range = (count: number) => Array.from({ length: count }, (_, at) => at);
