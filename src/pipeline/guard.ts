import { RequestError } from "../input/errors.ts";
import { isFields } from "../input/json.ts";
import { describeValue, quote } from "../input/wording.ts";
import type { CustomModel, FittedModel, History, Model } from "../models/model.ts";
import { models as builtInModels } from "../models/registry.ts";
import { ContractError, checkBands, checkMonths, checkSummary, checkValues } from "./model-checks.ts";

const CAUSE_LENGTH = 500;

function describeThrown(error: unknown): string {
  if (error instanceof ContractError) return error.message;
  return `threw ${quote(error instanceof Error ? String(error.message) : describeValue(error), CAUSE_LENGTH)}`;
}

/** Calls one of a model's methods and checks the answer. Any fault becomes a failure that names both. */
function attempt<Checked>(
  name: string,
  method: string,
  call: () => unknown,
  check: (answer: unknown) => Checked,
): Checked {
  try {
    const answer = call();
    if (!(answer instanceof Promise)) return check(answer);
    // Left unhandled, its rejection would end the thread and the other jobs on it.
    answer.catch(() => {});
    throw new ContractError("returned a promise, but a model must be synchronous");
  } catch (error) {
    throw new RequestError(
      "model_failed",
      `Model ${quote(name)} failed: ${method}() ${describeThrown(error)}. Correct the model, or use another.`,
    );
  }
}

/** `slice` gives each series a buffer of its own. The originals share theirs with later months and other requests. */
function copyHistory(history: History): History {
  const predictors = history.predictors.map(({ name, values }) => ({ name, values: values.slice() }));
  return { ...history, outcome: history.outcome.slice(), predictors };
}

function guardFit(name: string, answer: unknown): FittedModel {
  if (!isFields(answer) || typeof answer.predict !== "function" || typeof answer.summary !== "function") {
    throw new ContractError(`returned ${describeValue(answer)} without the methods predict and summary`);
  }
  const fit = answer as unknown as FittedModel<unknown>;
  return {
    predict: (horizon) =>
      attempt(
        name,
        "predict",
        () => fit.predict(horizon),
        (values) => checkValues(values, horizon),
      ),
    ...(fit.bands && {
      bands: (horizon) =>
        attempt(
          name,
          "bands",
          () => fit.bands?.(horizon),
          (bands) => checkBands(bands, horizon),
        ),
    }),
    summary: () => attempt(name, "summary", () => fit.summary(), checkSummary),
  };
}

/**
 * Makes a user's model safe to run: it gets copies of the history, all that it returns is checked and copied, and its
 * faults become `model_failed`. A built-in model is returned as it is.
 */
export function guardModel(model: CustomModel): Model {
  const builtIn = builtInModels.find((known) => known === model);
  if (builtIn) return builtIn;
  const { name, usesPredictors, cost, alwaysGivesIntervals, acceptsShortHistory, monthsNeededToBacktest } = model;
  const checkFits = (fits: unknown, count: number): FittedModel[] => {
    if (Array.isArray(fits) && fits.length === count) return Array.from(fits, (fit) => guardFit(name, fit));
    throw new ContractError(`did not return one fit for each of ${count} histories`);
  };
  return {
    name,
    usesPredictors,
    cost,
    alwaysGivesIntervals,
    acceptsShortHistory,
    monthsNeededToBacktest,
    monthsNeeded: (count) => attempt(name, "monthsNeeded", () => model.monthsNeeded(count), checkMonths),
    fit: (history) =>
      attempt(
        name,
        "fit",
        () => model.fit(copyHistory(history)),
        (fit) => guardFit(name, fit),
      ),
    ...(model.fitNested && {
      fitNested: (histories) =>
        attempt(
          name,
          "fitNested",
          () => model.fitNested?.(histories.map(copyHistory)),
          (fits) => checkFits(fits, histories.length),
        ),
    }),
  };
}
