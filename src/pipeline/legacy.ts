import type { DecodedRequest } from "./decode/index.ts";
import type { LegacySuccess, Success } from "./result.ts";
import { BACKTEST_HORIZON } from "./windows.ts";

function fourDecimals(value: number | null | undefined): number | null {
  return typeof value === "number" ? Number(value.toFixed(4)) + 0 : null;
}

function legacyDiagnostics({ model_name, diagnostics, details }: Success): LegacySuccess["diagnostics"] {
  if (model_name === "Average") return null;
  return {
    ...(model_name === "VAR" && {
      rsq: fourDecimals(diagnostics.rsq),
      adjusted_rsq: fourDecimals(details.adjusted_rsq),
      AIC: fourDecimals(diagnostics.aic),
    }),
    ...(model_name === "MARS" && {
      r_squared: fourDecimals(diagnostics.rsq),
      generalized_rsq: fourDecimals(details.generalized_rsq),
    }),
    rmse: details.windows.map(({ rmse }) => fourDecimals(rmse)),
    rmspe: details.windows.map(({ rmspe }) => fourDecimals(rmspe)),
    nrmse: details.windows.map(({ nrmse }) => fourDecimals(nrmse)),
    errorScore: fourDecimals(diagnostics.error_score),
    finalScore: fourDecimals(diagnostics.final_score),
  };
}

function byWindow(values: readonly number[]): number[][] {
  return Array.from({ length: values.length / BACKTEST_HORIZON }, (_, index) =>
    values.slice(index * BACKTEST_HORIZON, (index + 1) * BACKTEST_HORIZON),
  );
}

/** The R engine's output, field for field and in its order. */
export function toLegacy(result: Success, { model, settings }: DecodedRequest): LegacySuccess {
  const names = result.predictors.map((name) => name.replaceAll(" ", ""));
  const predictors = names.length === 1 ? names[0] : names;
  return {
    model_name: result.model_name,
    diagnostics: legacyDiagnostics(result),
    predicted_values_unweighted: result.predicted_values_unweighted,
    predicted_values_weighted: result.predicted_values_weighted,
    predicted_monthCounters: settings.keep_backtest
      ? result.predicted_monthCounters
      : result.predicted_monthCounters[0],
    ...(settings.keep_backtest && {
      back_test_base_dates: result.back_test_base_dates,
      back_test_predicted: byWindow(result.back_test_predicted),
      back_test_actual: byWindow(result.back_test_actual),
      back_test_monthCounters: byWindow(result.back_test_month_counters),
    }),
    outcome: result.outcome,
    predictors: model.usesPredictors ? predictors : null,
    predictor_id: result.predictor_id,
    ...(result.intervals && { intervals: result.intervals }),
  };
}
