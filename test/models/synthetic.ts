import { requestFrom, syntheticSeries } from "../../src/cli/contract/synthetic.ts";

export { BASE_DATE, requestFrom, syntheticSeries } from "../../src/cli/contract/synthetic.ts";

export function syntheticRequest(model: string, { seed = 1, months = 120, predictors = 2 } = {}) {
  const [outcome, ...others] = syntheticSeries(seed, months, 1 + predictors);
  return requestFrom(model, outcome, others);
}
