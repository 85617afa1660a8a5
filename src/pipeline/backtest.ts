import { describeRange, quote } from "../input/wording.ts";
import type { ForecastInputs } from "./decode/index.ts";
import { type Fits, roundPredictions } from "./fits.ts";
import type { Warning } from "./result.ts";
import { type ErrorMetrics, measureErrors } from "./scores.ts";
import { BACKTEST_HORIZON } from "./windows.ts";

export interface Backtest {
  /** The first month predicted. */
  readonly origin: number;
  readonly predicted: number[];
  readonly actual: number[];
  readonly metrics: ErrorMetrics;
}

function warnOfUndefined(backtests: readonly Backtest[], outcome: string, warnings: Warning[]): void {
  const warn = (metric: keyof ErrorMetrics, state: string, figures: string): void => {
    const affected = backtests.filter(({ metrics }) => !Number.isFinite(metrics[metric]));
    if (affected.length === 0) return;
    const windows = affected.map(({ origin }) => describeRange({ from: origin, to: origin + BACKTEST_HORIZON - 1 }));
    warnings.push({
      code: "score_undefined",
      message: `Outcome ${quote(outcome)} ${state} in the backtest of ${windows.join(" and of ")}, so ${figures} are null.`,
    });
  };
  warn("nrmse", "is flat", "nrmse, error_score and final_score");
  warn("mape", "has a zero", "mape and rmspe");
}

/** Stage 3: predicts 24 months from each origin with a fit to the months before it. */
export function backtest(
  inputs: ForecastInputs,
  { history, backtestLengths, fitTo }: Fits,
  warnings: Warning[],
): Backtest[] {
  const backtests = backtestLengths.map((months) => {
    const origin = history.firstMonth + months;
    const predicted = roundPredictions(fitTo(months).predict(BACKTEST_HORIZON), inputs, origin);
    const actual = predicted.map((_, h) => history.outcome[months + h]);
    return { origin, predicted, actual, metrics: measureErrors(actual, predicted) };
  });
  warnOfUndefined(backtests, inputs.outcome.name, warnings);
  return backtests;
}
