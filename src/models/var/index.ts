import type { FitSummary, FittedModel, History, Model } from "../model.ts";
import { CrossProducts } from "./cross-products.ts";
import {
  annualChanges,
  type Changes,
  LAGS,
  laggedColumn,
  monthsForLeastSquares,
  PERIOD,
  regressorCount,
} from "./design.ts";
import { type Estimate, estimateByCholesky, estimateByQr } from "./estimate.ts";
import { project } from "./project.ts";

function summarise(estimate: Estimate, changes: readonly Changes[], length: number): FitSummary {
  const count = changes.length;
  const rows = length - LAGS;
  const regressors = regressorCount(count);
  const { outcomeSquares, logDeterminant } = estimate.residuals();

  const response = laggedColumn(changes[0].values, length, 0);
  let sum = 0;
  for (let t = 0; t < rows; t++) sum += response[t] - response[0];
  const mean = response[0] + sum / rows;
  let totalSquares = 0;
  for (let t = 0; t < rows; t++) totalSquares += (response[t] - mean) ** 2;
  const rsq = 1 - outcomeSquares / totalSquares;

  const logDetCovariance = changes.reduce(
    (log, { scale }) => log + 2 * Math.log(scale) - Math.log(rows),
    logDeterminant,
  );
  return {
    form: `VAR(${LAGS})`,
    rsq,
    adjustedRsq: 1 - ((1 - rsq) * (rows - 1)) / (rows - regressors),
    aic: rows * (count * Math.log(2 * Math.PI) + logDetCovariance + count) + 2 * count * regressors,
    details: { observations: rows, coefficients_per_equation: regressors },
  };
}

function fitNested(histories: readonly History[]): FittedModel[] {
  const longest = histories[histories.length - 1];
  const changes = [annualChanges(longest.outcome), ...longest.predictors.map(({ values }) => annualChanges(values))];
  const series = changes.map(({ values }) => values);
  const lengths = histories.map(
    ({ outcome, predictors }) =>
      predictors.reduce((least, { values }) => Math.min(least, values.length), outcome.length) - PERIOD,
  );
  const products = new CrossProducts(series, lengths);

  return histories.map(({ outcome, decimals = 0 }, window) => {
    const length = lengths[window];
    const estimate = estimateByCholesky(products.equations(window), series.length) ?? estimateByQr(series, length);
    return {
      predict: (horizon) => project(estimate.coefficients, changes, outcome, outcome.length, horizon, decimals),
      summary: () => summarise(estimate, changes, length),
    };
  });
}

/** A vector autoregression of 12-month differences, by least squares (Lütkepohl 2005, chapter 3). */
export const varModel: Model = {
  name: "VAR",
  usesPredictors: true,
  cost: "light",
  monthsNeeded: (predictorCount) => monthsForLeastSquares(predictorCount + 1),
  fit: (history) => fitNested([history])[0],
  fitNested,
};
