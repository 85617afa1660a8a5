import { RequestError } from "../../input/errors.ts";
import { describeMonth } from "../../input/months.ts";
import { plural, quote } from "../../input/wording.ts";
import type { History, Model } from "../../models/model.ts";
import type { DecodedRequest } from "../decode/index.ts";
import type { RawSeries } from "../decode/series.ts";
import type { Warning } from "../result.ts";
import { BACKTEST_MONTHS } from "../windows.ts";
import { type CleanSeries, closeGaps } from "./gaps.ts";
import { describeCut, droppedWarning, noteSeries } from "./notes.ts";
import { findRedundant } from "./redundancy.ts";

const LONGEST_PUBLICATION_LAG = 12;

function clean(series: RawSeries, role: "Outcome" | "Predictor", baseDate: number): CleanSeries {
  const { name, firstMonth, values } = series;
  const lastMonth = firstMonth + values.length - 1;
  const allowedLag = role === "Outcome" ? 0 : LONGEST_PUBLICATION_LAG;
  if (values.length > 0 && baseDate - lastMonth <= allowedLag) return closeGaps(series);

  const base = `base_date ${describeMonth(baseDate)}`;
  let cause = `ends at ${describeMonth(lastMonth)}, ${plural(baseDate - lastMonth, "month")} before ${base}`;
  if (!Number.isFinite(firstMonth)) cause = "has no data";
  else if (values.length === 0) cause = `has no data up to ${base}: it starts at ${describeMonth(firstMonth)}`;
  const lagRule = values.length > 0 ? `A predictor may be at most ${allowedLag} months behind. ` : "";
  const cure =
    role === "Outcome"
      ? "Values after base_date are not used. Send employment up to base_date, or set base_date to a month that it has."
      : `${lagRule}Send its values, or take it out of predictors.`;
  throw new RequestError("invalid_request", `${role} ${quote(name)} ${cause}. ${cure}`);
}

export function cleanOutcome(series: RawSeries, baseDate: number): CleanSeries {
  const outcome = clean(series, "Outcome", baseDate);
  for (let t = 0; t < outcome.values.length; t++) {
    if (Math.abs(outcome.values[t]) <= 2 ** 53) continue;
    throw new RequestError(
      "diverged",
      `Outcome ${quote(outcome.name)} is beyond 2^53 at ${describeMonth(outcome.firstMonth + t)}, too large to forecast in whole numbers. Send it in larger units.`,
    );
  }
  return outcome;
}

export function cleanPredictor(series: RawSeries, baseDate: number): CleanSeries {
  return clean(series, "Predictor", baseDate);
}

function latestStarter(series: readonly CleanSeries[]): CleanSeries {
  return series.reduce((latest, one) => (one.firstMonth > latest.firstMonth ? one : latest));
}

/** A dropped predictor must not shorten the history, so the search repeats on the months that the others share. */
function dropRedundant(all: readonly CleanSeries[], baseDate: number, warnings: Warning[]): readonly CleanSeries[] {
  let series = all;
  for (;;) {
    const { firstMonth } = latestStarter(series);
    const found = findRedundant(series, firstMonth, baseDate);
    if (found.length === 0) return series;
    // Those that limit the history go first: on a longer one, the others may prove of use.
    const limiting = found.filter(({ predictor }) => predictor.firstMonth === firstMonth);
    const dropped = limiting.length > 0 ? limiting : found;
    warnings.push(...dropped.map((redundancy) => droppedWarning(redundancy, firstMonth)));
    series = series.filter((one) => !dropped.some(({ predictor }) => predictor === one));
  }
}

function checkLength(model: Model, series: readonly CleanSeries[], baseDate: number): void {
  const limiting = latestStarter(series);
  const months = baseDate - limiting.firstMonth + 1;
  const predictorCount = series.length - 1;
  const needed = model.monthsNeeded(predictorCount) + BACKTEST_MONTHS;
  if (months >= needed) return;
  const subject = model.usesPredictors ? `${model.name} with ${plural(predictorCount, "predictor")}` : model.name;
  const cause = limiting.cut ? describeCut(limiting.cut.gap) : `starts at ${describeMonth(limiting.firstMonth)}`;
  throw new RequestError(
    "too_short",
    `${subject} needs ${needed} months up to base_date ${describeMonth(baseDate)}, backtests included, and has ${months}: ${limiting === series[0] ? "outcome" : "predictor"} ${quote(limiting.name)} ${cause}. Send every month from ${describeMonth(baseDate - needed + 1)}${predictorCount > 0 ? ", or use fewer predictors" : ""}.`,
  );
}

/** Stage 2: mends the series, drops redundant predictors and matches the rest by month. */
export function align(request: Omit<DecodedRequest, "settings">, warnings: Warning[]): History {
  const { model, baseDate } = request;
  const all = [
    cleanOutcome(request.outcome, baseDate),
    ...request.predictors.map((one) => cleanPredictor(one, baseDate)),
  ];
  const series = dropRedundant(all, baseDate, warnings);
  checkLength(model, series, baseDate);
  const { firstMonth } = latestStarter(series);
  noteSeries(series, firstMonth, baseDate, warnings);
  const [outcome, ...predictors] = series.map((one) => ({
    name: one.name,
    values: one.values.subarray(firstMonth - one.firstMonth),
  }));
  return { firstMonth, outcome: outcome.values, predictors };
}
