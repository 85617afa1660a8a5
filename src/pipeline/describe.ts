import type { Fields } from "../input/json.ts";
import { readPayload } from "../input/payload.ts";
import type { Model } from "../models/model.ts";
import { findModel } from "../models/registry.ts";
import { toKeyword, toName, toNumber } from "./decode/coerce.ts";
import { OUTPUT_FORMATS, type OutputFormat } from "./result.ts";

const LABEL_LENGTH = 200;

/** With more predictors than this, even a light model takes more than a few milliseconds. */
const LIGHT_PREDICTORS = 15;

/** What can be told of a request without validating it. */
export interface RequestLabel {
  model: string | null;
  outcome: string | null;
  predictorId: number | null;
  dataset: string | null;
  outputFormat: OutputFormat | null;
  heavy: boolean;
}

function text(value: unknown): string | null {
  const name = toName(value);
  return typeof name === "string" ? name.slice(0, LABEL_LENGTH) : null;
}

export function describeFields(fields: Fields, extraModels?: readonly Model[]): RequestLabel {
  const modelName = text(fields.model_name);
  const model = modelName === null ? undefined : findModel(modelName, extraModels);
  const id = toNumber(fields.predictor_id);
  const format = toKeyword(fields.output_format);
  const { predictors } = fields;
  const listed = typeof predictors === "string" ? predictors.split(",", LIGHT_PREDICTORS + 1) : predictors;
  const isWide = Array.isArray(listed) && listed.length > LIGHT_PREDICTORS;
  return {
    model: model?.name ?? modelName,
    outcome: text(fields.outcome),
    predictorId: typeof id === "number" && Number.isSafeInteger(id) ? id : null,
    dataset: text(fields.dataset),
    outputFormat: OUTPUT_FORMATS.find((known) => known === format) ?? null,
    heavy: model !== undefined && (model.cost === "heavy" || (model.usesPredictors && isWide)),
  };
}

/** Never throws: what cannot be read is `null`. */
export function describePayload(payload: unknown, extraModels?: readonly Model[]): RequestLabel {
  try {
    return describeFields(readPayload(payload), extraModels);
  } catch {
    return describeFields({});
  }
}
