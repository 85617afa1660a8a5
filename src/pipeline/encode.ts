import type { ErrorCode, RequestError } from "../input/errors.ts";
import { roundTo } from "../numerics/round.ts";
import type { Aligned } from "./align/index.ts";
import type { Backtest } from "./backtest.ts";
import type { DecodedRequest } from "./decode/index.ts";
import type { Forecast } from "./forecast.ts";
import type { Failure, LegacyResult, OutputFormat, Success, Warning } from "./result.ts";
import { errorScore, figure, finalScore, meanOf } from "./scores.ts";

function monthsAfter(baseDate: number, count: number): number[] {
  const months: number[] = [];
  for (let h = 1; h <= count; h++) months.push(baseDate + h);
  return months;
}

function concatenateWindows(backtests: readonly Backtest[], decimals: number) {
  const all = { origins: [] as number[], predicted: [] as number[], actual: [] as number[], months: [] as number[] };
  for (const { origin, predicted, actual } of backtests) {
    all.origins.push(origin);
    for (let h = 0; h < predicted.length; h++) {
      all.predicted.push(predicted[h]);
      all.actual.push(roundTo(actual[h], decimals));
      all.months.push(origin + h);
    }
  }
  return all;
}

function describeWindow({ origin, metrics }: Backtest): Success["details"]["windows"][number] {
  const { rmse, mape, rmspe, nrmse } = metrics;
  return { origin, rmse: figure(rmse), mape: figure(mape), rmspe: figure(rmspe), nrmse: figure(nrmse) };
}

/** Stage 5: the result in the standard format. */
export function encode(
  { model, settings, baseDate, decimals }: DecodedRequest,
  { history, events }: Aligned,
  backtests: readonly Backtest[],
  { unweighted, weighted, intervals, summary }: Forecast,
  warnings: Warning[],
): Success {
  const metrics = backtests.map((window) => window.metrics);
  const score = errorScore(metrics);
  const windows = concatenateWindows(backtests, decimals);
  return {
    model_name: model.name,
    diagnostics: {
      rsq: figure(summary.rsq),
      aic: figure(summary.aic),
      rmse: figure(meanOf(metrics, "rmse")),
      mape: figure(meanOf(metrics, "mape")),
      rmspe: figure(meanOf(metrics, "rmspe")),
      error_score: figure(score),
      final_score: figure(finalScore(score, settings)),
    },
    predicted_values_unweighted: unweighted,
    predicted_values_weighted: weighted,
    predicted_monthCounters: monthsAfter(baseDate, unweighted.length),
    ...(intervals && { intervals }),
    back_test_base_dates: windows.origins,
    back_test_predicted: windows.predicted,
    back_test_actual: windows.actual,
    back_test_month_counters: windows.months,
    outcome: settings.outcome,
    predictors: history.predictors.map(({ name }) => name),
    predictor_id: settings.predictor_id,
    warnings,
    details: {
      form: summary.form,
      ...(summary.adjustedRsq !== undefined && { adjusted_rsq: figure(summary.adjustedRsq) }),
      ...(summary.generalizedRsq !== undefined && { generalized_rsq: figure(summary.generalizedRsq) }),
      ...summary.details,
      first_month: history.firstMonth,
      base_date: baseDate,
      ...(decimals > 0 && { decimals }),
      ...(events.length > 0 && { events }),
      windows: backtests.map(describeWindow),
    },
  };
}

/** A failure has no warnings, so a forecast that diverged is told of the jumps that may have caused it. */
export function explainFailure({ code, message }: RequestError, warnings: readonly Warning[]): string {
  const jumps = code === "diverged" ? warnings.filter(({ event }) => event) : [];
  return [message, ...jumps.map((warning) => warning.message)].join(" ");
}

/** A failure, and the form in which it is delivered. */
export function encodeFailure(
  code: ErrorCode,
  message: string,
  predictorId: number | null,
  format: OutputFormat,
): { result: Failure; output: Failure | LegacyResult } {
  const result: Failure = { error: message, error_code: code, predictor_id: predictorId };
  return { result, output: format === "legacy" ? { error: [message] } : result };
}
