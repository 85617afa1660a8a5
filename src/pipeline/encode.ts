import type { History } from "../models/model.ts";
import { roundHalfEven } from "../numerics/round.ts";
import type { Backtest } from "./backtest.ts";
import type { DecodedRequest } from "./decode/index.ts";
import type { ErrorCode } from "./errors.ts";
import type { Forecast } from "./forecast.ts";
import type { Failure, LegacyResult, OutputFormat, Success, Warning } from "./result.ts";
import { errorScore, figure, finalScore, mean } from "./scores.ts";

function endToEnd(windows: readonly number[][]): number[] {
  return ([] as number[]).concat(...windows);
}

/** Stage 5: the result in the standard format. */
export function encode(
  { model, settings, baseDate }: DecodedRequest,
  history: History,
  backtests: readonly Backtest[],
  { unweighted, weighted, intervals, summary }: Forecast,
  warnings: Warning[],
): Success {
  const metrics = backtests.map((window) => window.metrics);
  const score = errorScore(metrics);
  return {
    model_name: model.name,
    diagnostics: {
      rsq: figure(summary.rsq),
      aic: figure(summary.aic),
      rmse: figure(mean(metrics.map(({ rmse }) => rmse))),
      mape: figure(mean(metrics.map(({ mape }) => mape))),
      rmspe: figure(mean(metrics.map(({ rmspe }) => rmspe))),
      error_score: figure(score),
      final_score: figure(finalScore(score, settings)),
    },
    predicted_values_unweighted: unweighted,
    predicted_values_weighted: weighted,
    predicted_monthCounters: unweighted.map((_, h) => baseDate + 1 + h),
    ...(intervals && { intervals }),
    back_test_base_dates: backtests.map(({ origin }) => origin),
    back_test_predicted: endToEnd(backtests.map(({ predicted }) => predicted)),
    back_test_actual: endToEnd(backtests.map(({ actual }) => actual.map(roundHalfEven))),
    back_test_month_counters: endToEnd(backtests.map(({ origin, actual }) => actual.map((_, h) => origin + h))),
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
      windows: backtests.map(({ origin, metrics: { rmse, mape, rmspe, nrmse } }) => ({
        origin,
        rmse: figure(rmse),
        mape: figure(mape),
        rmspe: figure(rmspe),
        nrmse: figure(nrmse),
      })),
    },
  };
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
