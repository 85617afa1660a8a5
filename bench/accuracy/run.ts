import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Bands } from "../../src/models/model.ts";
import { decimalsOf } from "../../src/numerics/round.ts";
import { evaluate } from "../../src/pipeline/calculate.ts";
import { predictionIntervals } from "../../src/pipeline/intervals.ts";
import { isFailure, type Result } from "../../src/pipeline/result.ts";
import type { Case } from "./cases.ts";

/** What one model answered to one case. */
export interface Answer {
  readonly forecast: readonly number[];
  readonly finalScore: number | null;
  bands(): Bands<number[]>;
}

/** Gives nothing where the request fails. */
export type Runner = (model: string, testCase: Case) => Answer | undefined;

/** Only the models that take tens of milliseconds a request are worth keeping. */
const CACHED_MODELS = ["ETS", "Auto-ARIMA"];

function requestFor(model: string, { outcome, baseDate, history }: Case): object {
  const months = Array.from(history.outcome, (_, t) => history.firstMonth + t);
  return {
    model_name: model,
    outcome,
    employment: [...history.outcome],
    empl_monthCounter: months,
    predictors: history.predictors.map(({ name }) => name),
    predictor_values: Object.fromEntries(history.predictors.map(({ name, values }) => [name, [...values]])),
    predictor_monthCounters: Object.fromEntries(history.predictors.map(({ name }) => [name, months])),
    predictor_id: 0,
    base_date: baseDate,
    long_term_growth_rate: 0,
    decimals: "auto",
  };
}

function toAnswer(result: Result, { history }: Case): Answer | undefined {
  if (isFailure(result)) return undefined;
  const forecast = result.predicted_values_unweighted;
  const backtests = [0, 24, 48].map((from) => ({
    predicted: result.back_test_predicted.slice(from, from + 24),
    actual: result.back_test_actual.slice(from, from + 24),
  }));
  // A classic model's bands are derived here, so that a cached result gets today's.
  const deriveBands = (): Bands<number[]> =>
    predictionIntervals({
      fitted: {},
      history: { ...history, decimals: decimalsOf(history.outcome) },
      forecast,
      backtests,
    });
  let bands = result.intervals;
  return {
    forecast,
    finalScore: result.diagnostics.final_score,
    bands: () => {
      bands ??= deriveBands();
      return bands;
    },
  };
}

/** Sends cases through the whole pipeline. `cacheFile` keeps the slow models' results from one run to the next. */
export function createRunner(cacheFile?: string): Runner {
  const lines = cacheFile && existsSync(cacheFile) ? readFileSync(cacheFile, "utf8").split("\n") : [];
  // The last piece is empty, or was cut off by an interruption.
  const cache = new Map<string, Result>(lines.filter((line) => line.endsWith("}]")).map((line) => JSON.parse(line)));
  if (cacheFile) mkdirSync(dirname(cacheFile), { recursive: true });
  return (model, testCase) => {
    const request = requestFor(model, testCase);
    if (!cacheFile || !CACHED_MODELS.includes(model)) return toAnswer(evaluate(request).result, testCase);
    const key = createHash("sha256").update(JSON.stringify(request)).digest("base64");
    const result = cache.get(key) ?? evaluate(request).result;
    if (!cache.has(key)) appendFileSync(cacheFile, `${JSON.stringify([key, result])}\n`);
    cache.set(key, result);
    return toAnswer(result, testCase);
  };
}
