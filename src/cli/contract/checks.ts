// What every model owes the pipeline and its callers. `models check` and the project's tests run these same checks.
import { isDeepStrictEqual } from "node:util";
import type { History, Model } from "../../models/model.ts";
import { calculate } from "../../pipeline/calculate.ts";
import { guardModel } from "../../pipeline/guard.ts";
import { isFailure, type Result, type Success } from "../../pipeline/result.ts";
import { BACKTEST_HORIZON, BACKTEST_MONTHS, FORECAST_HORIZON, ORIGIN_OFFSETS } from "../../pipeline/windows.ts";
import { AWKWARD_SERIES, BASE_DATE, requestFrom, syntheticSeries } from "./synthetic.ts";

const USUAL_MONTHS = 108;
const PREDICTORS = 2;
/** The ordinary series wanders by about 2% a year, so only a broken model misses the next year by this much. */
const LARGEST_MISS = 0.1;
/** Sums taken in another order may differ in their last digits, and in no more. */
const NESTED_TOLERANCE = 1e-9;

export interface Check {
  title: string;
  appliesTo?(model: Model): boolean;
  /** Throws an error that says what the model did instead. The model must be in the registry. */
  run(model: Model): void;
}

function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

const predictorsOf = (model: Model): number => (model.usesPredictors ? PREDICTORS : 0);
const monthsForOneFit = (model: Model): number => guardModel(model).monthsNeeded(predictorsOf(model));

/** An outcome and its predictors, long enough for the model and its backtests. */
function ordinarySeries(model: Model): number[][] {
  return syntheticSeries(3, Math.max(USUAL_MONTHS, monthsForOneFit(model) + BACKTEST_MONTHS), 1 + PREDICTORS);
}

/** The ordinary series as a model sees them, without their last months. */
function ordinaryHistory(model: Model, withheld: number): History {
  const series = ordinarySeries(model);
  const months = series[0].length;
  const [outcome, ...predictors] = series.map((values) => Float64Array.from(values.slice(0, months - withheld)));
  return {
    firstMonth: BASE_DATE - months + 1,
    outcome,
    predictors: predictors.slice(0, predictorsOf(model)).map((values, i) => ({ name: `${i}`, values })),
  };
}

function answer(model: Model, [outcome, ...predictors]: number[][]): Result {
  return calculate({ ...requestFrom(model.name, outcome, predictors), intervals: true, output_format: "standard" });
}

function succeeded(result: Result): Success {
  if (isFailure(result)) throw new Error(result.error);
  demand(/\S/.test(result.details.form), "summary() gave an empty form.");
  return result;
}

function forecastsOrdinary(model: Model): void {
  const months = Math.max(180, ordinarySeries(model)[0].length);
  const series = syntheticSeries(5, months + 12, 1 + PREDICTORS);
  const past = series.map((values) => values.slice(0, months));
  const forecast = succeeded(answer(model, past)).predicted_values_unweighted;
  const miss = Math.max(...series[0].slice(months).map((actual, h) => Math.abs(forecast[h] / actual - 1)));
  demand(miss < LARGEST_MISS, `It missed a month of the next year by ${(100 * miss).toFixed(0)}%.`);
}

function forecastsAwkward(model: Model, distort: (values: number[]) => number[]): void {
  const [ordinary, ...predictors] = ordinarySeries(model);
  const values = distort(ordinary);
  const isConstant = new Set(values).size === 1;
  const result = answer(model, [values, ...predictors]);
  if (isFailure(result) && result.error_code === "diverged" && !isConstant) return;
  const stray = succeeded(result).predicted_values_unweighted.find((value) => value !== values[0]);
  demand(!isConstant || stray === undefined, `It forecast ${stray} for a series that is always ${values[0]}.`);
}

function forecastsShortest(model: Model): void {
  const months = monthsForOneFit(model) + (model.acceptsShortHistory ? 0 : BACKTEST_MONTHS);
  succeeded(answer(model, syntheticSeries(1, months, 1 + PREDICTORS)));
}

function seesNoLaterMonth(model: Model): void {
  const series = ordinarySeries(model);
  const original = succeeded(answer(model, series));
  for (const [window, origin] of original.back_test_base_dates.entries()) {
    const firstHidden = origin - original.details.first_month;
    const alter = (values: number[]): number[] =>
      values.map((value, t) => (t < firstHidden ? value : Math.round(1.3 * value) + 90 * t));
    const altered = succeeded(answer(model, series.map(alter)));
    // The windows are listed latest first, so this one and those after it start before the change.
    const [before, after] = [original, altered].map((one) => one.back_test_predicted.slice(BACKTEST_HORIZON * window));
    demand(isDeepStrictEqual(before, after), "A backtest changed when only the months after its history did.");
    const isUnmoved = isDeepStrictEqual(original.predicted_values_unweighted, altered.predicted_values_unweighted);
    demand(!isUnmoved, "The forecast stayed the same when the last years of the history rose by a third.");
  }
}

function isRepeatable(model: Model): void {
  const [first, second] = [1, 2].map(() => succeeded(answer(model, ordinarySeries(model))));
  demand(isDeepStrictEqual(first, second), "The results differ. Use no clock, unseeded randomness or kept state.");
}

function keepsFitsApart(model: Model): void {
  const guarded = guardModel(model);
  const fitted = guarded.fit(ordinaryHistory(model, 0));
  const start = fitted.predict(FORECAST_HORIZON).slice(0, BACKTEST_HORIZON);
  guarded.fit(ordinaryHistory(model, 17)).predict(FORECAST_HORIZON);
  demand(isDeepStrictEqual(fitted.predict(BACKTEST_HORIZON), start), "predict(24) is not the start of predict(120).");
}

function leavesHistoryAlone(model: Model): void {
  // The guard reports a broken fit in plain words, but hides a write, since it hands over a copy.
  guardModel(model).fit(ordinaryHistory(model, 0)).predict(FORECAST_HORIZON);
  const history = ordinaryHistory(model, 0);
  model.fit(history).predict(FORECAST_HORIZON);
  demand(isDeepStrictEqual(history, ordinaryHistory(model, 0)), "It wrote to the history. Work on a slice() of it.");
}

function nestsFaithfully(model: Model): void {
  const guarded = guardModel(model);
  const withheld = [...ORIGIN_OFFSETS.map((offset) => offset + 1).reverse(), 0];
  const histories = withheld.map((months) => ordinaryHistory(model, months));
  const nested = guarded.fitNested?.(histories) ?? [];
  for (const [i, history] of histories.entries()) {
    const alone = guarded.fit(history);
    const expected = alone.predict(FORECAST_HORIZON);
    const isClose = (value: number, h: number): boolean =>
      Math.abs(value - expected[h]) <= NESTED_TOLERANCE * Math.abs(expected[h]);
    const isSame =
      nested[i].predict(FORECAST_HORIZON).every(isClose) && nested[i].summary().form === alone.summary().form;
    demand(isSame, `They differ on a history of ${history.outcome.length} months.`);
  }
}

const CHECKS: Check[] = [
  { title: "forecasts an ordinary series to within 10%", run: forecastsOrdinary },
  ...Object.entries(AWKWARD_SERIES).map(([kind, distort]) => ({
    title: `copes with a series that is ${kind}`,
    run: (model: Model) => forecastsAwkward(model, distort),
  })),
  { title: "forecasts from the shortest history that it admits", run: forecastsShortest },
  { title: "follows its history, and backtests without seeing later months", run: seesNoLaterMonth },
  { title: "gives the same result twice", run: isRepeatable },
  { title: "predicts the same whatever the horizon and later fits", run: keepsFitsApart },
  { title: "leaves its history alone", run: leavesHistoryAlone },
  { title: "gives from fitNested what fit gives", appliesTo: (model) => !!model.fitNested, run: nestsFaithfully },
];

export function checksFor(model: Model): Check[] {
  return CHECKS.filter((check) => check.appliesTo?.(model) ?? true);
}
