import { RequestError } from "../../input/errors.ts";
import type { Fields } from "../../input/json.ts";
import { LIMITS } from "../../input/limits.ts";
import { MONTH_FORMS } from "../../input/months.ts";
import { describeValue, quote } from "../../input/wording.ts";
import type { Model } from "../../models/model.ts";
import { findModel, listModels } from "../../models/registry.ts";
import { MAX_DECIMALS } from "../../numerics/round.ts";
import { guardModel } from "../guard.ts";
import { type RequestSettings, settingsSchema } from "../request.ts";
import { toBoolean, toKeyword, toMonth, toName, toNumber, toStructure } from "./coerce.ts";

const EXPECTED: Record<keyof RequestSettings, string> = {
  outcome: "the name of the series to project",
  predictor_id: "an integer of your choice",
  base_date: MONTH_FORMS,
  long_term_growth_rate: "the growth per month as a fraction, or 0 for none",
  dataset: "the name of a dataset",
  complexity_rank: "a number",
  world_relevance: "a number",
  intervals: "true or false",
  decimals: `a whole number from 0 to ${MAX_DECIMALS}, or "auto"`,
  output_format: '"standard" or "legacy"',
  keep_backtest: "true or false",
};

function checkNameLength(name: string | undefined, field: string): void {
  if (name === undefined || name.length <= LIMITS.nameLength) return;
  throw new RequestError("too_large", `A name in ${field} is over ${LIMITS.nameLength} characters long. Shorten it.`);
}

export function readModel(fields: Fields, extraModels?: readonly Model[]): Model {
  const name = toName(fields.model_name);
  const model = typeof name === "string" ? findModel(name, extraModels) : undefined;
  if (model) return guardModel(model);
  const cure = `Use one of ${listModels(extraModels)
    .map((known) => known.name)
    .join(", ")}.`;
  if (typeof name === "string") {
    throw new RequestError(
      "unknown_model",
      `There is no model ${quote(name)}. ${cure} A plug-in must be in MODELS_DIR on every worker.`,
    );
  }
  const found = name === undefined ? "missing" : describeValue(name);
  throw new RequestError("invalid_request", `model_name is ${found}. ${cure}`);
}

export function readSettings(fields: Fields): RequestSettings {
  const loose: Record<keyof RequestSettings, unknown> = {
    outcome: toName(fields.outcome),
    predictor_id: toNumber(fields.predictor_id),
    base_date: toMonth(fields.base_date),
    long_term_growth_rate: toNumber(fields.long_term_growth_rate),
    dataset: toName(fields.dataset),
    complexity_rank: toNumber(fields.complexity_rank),
    world_relevance: toNumber(fields.world_relevance),
    intervals: toBoolean(fields.intervals),
    decimals: toKeyword(toNumber(fields.decimals)),
    output_format: toKeyword(fields.output_format),
    keep_backtest: toBoolean(fields.keep_backtest),
  };
  const parsed = settingsSchema.safeParse(loose);
  if (parsed.success) {
    checkNameLength(parsed.data.outcome, "outcome");
    checkNameLength(parsed.data.dataset, "dataset");
    return parsed.data;
  }
  const faulty = new Set(parsed.error.issues.map((issue) => issue.path[0] as keyof RequestSettings));
  const complaints = [...faulty].map((field) => {
    const found = loose[field] === undefined ? "missing" : describeValue(loose[field]);
    return `${field} is ${found}. Send ${EXPECTED[field]}.`;
  });
  throw new RequestError("invalid_request", complaints.join(" "));
}

export function readPredictorNames(fields: Fields): string[] {
  const content = toStructure(fields.predictors) ?? [];
  // R writes an empty list as {}.
  if (typeof content === "object" && !Array.isArray(content) && Object.keys(content).length === 0) return [];
  const entries: unknown[] = Array.isArray(content) ? content : [content];
  if (entries.length > LIMITS.predictors) {
    throw new RequestError(
      "too_large",
      `predictors lists ${entries.length} names, and the limit is ${LIMITS.predictors}. Send fewer.`,
    );
  }
  const names: string[] = [];
  for (const entry of entries) {
    const name = toName(entry);
    if (name === undefined) continue;
    if (typeof name !== "string") {
      throw new RequestError("invalid_request", `predictors holds ${describeValue(name)}. Send an array of names.`);
    }
    checkNameLength(name, "predictors");
    names.push(name);
  }
  return names;
}
