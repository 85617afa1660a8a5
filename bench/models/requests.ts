import { readFileSync } from "node:fs";
import { INDUSTRIES, seriesFields } from "./employment.ts";
import type { Plan } from "./plans.ts";

export interface Case {
  request: object;
  /** R's result by model name. A model is missing where R cannot fit it. */
  expected?: Record<string, unknown>;
}

const DEFAULT_CASES = 120;
const MOST_PREDICTORS = 4;

/** Each industry in turn, with 1 to 4 of the others as its predictors. */
function defaultCase(index: number): Case {
  const outcome = INDUSTRIES[index % INDUSTRIES.length];
  const others = INDUSTRIES.filter((industry) => industry !== outcome);
  const first = Math.floor(index / INDUSTRIES.length);
  const length = 1 + (index % MOST_PREDICTORS);
  const predictors = Array.from({ length }, (_, at) => others[(first + at) % others.length]);
  const settings = { model_name: "VAR", outcome, predictors, predictor_id: index, long_term_growth_rate: 0.0003 };
  return { request: { ...settings, ...seriesFields(outcome, predictors) } };
}

/** The cases in a file of JSON Lines, each a request or `{ request, expected }`, or else those made from npm's data. */
export function loadCases(file?: string): { cases: Case[]; source: string } {
  if (file === undefined) {
    const cases = Array.from({ length: DEFAULT_CASES }, (_, index) => defaultCase(index));
    return { cases, source: "US employment by industry, 120 months, from vega-datasets" };
  }
  const lines = readFileSync(file, "utf8").split("\n");
  const parsed = lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
  return { cases: parsed.map((item) => ("request" in item ? item : { request: item })), source: file };
}

/** JSON texts for the plan's model, taken evenly from the cases. */
export function requestsFor({ model, requests, targetRatio }: Plan, cases: Case[]): string[] {
  const usable = cases.filter(({ expected }) => targetRatio === undefined || !expected || expected[model]);
  const count = Math.min(requests, usable.length);
  if (count === 0) throw new Error(`The cases hold no request for ${model}.`);
  return Array.from({ length: count }, (_, i) => {
    const { request } = usable[Math.floor(((i + 0.5) * usable.length) / count)];
    return JSON.stringify({ ...request, model_name: model });
  });
}
