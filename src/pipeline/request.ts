import { z } from "zod";
import { LIMITS } from "../input/limits.ts";
import { models } from "../models/registry.ts";
import { outputFormatSchema } from "./result.ts";

const name = z.string().min(1);
const values = z.array(z.number().nullable()).max(LIMITS.months);
const months = z.array(z.int()).max(LIMITS.months);

/** The fields that are not series. Series are read by hand, as a schema costs too much for each element. */
export const settingsSchema = z.object({
  outcome: name.describe("Name of the series to project"),
  predictor_id: z.int().describe("The caller's id for this predictor set"),
  base_date: z
    .int()
    .optional()
    .describe("Last month of history, as year * 12 + month - 1. Optional only with a dataset"),
  long_term_growth_rate: z.number().describe("Growth per month, as a fraction"),
  dataset: name.optional().describe("The dataset that holds the series, in place of the four series fields"),
  complexity_rank: z.number().optional().describe("Weighs 0.05 in final_score. Default 0.66"),
  world_relevance: z.number().optional().describe("Weighs 0.1 in final_score. Default 0"),
  intervals: z.boolean().optional().describe("Add 80% and 95% prediction bands"),
  output_format: outputFormatSchema.optional(),
  keep_backtest: z.boolean().optional().describe("Keep the backtests in the legacy format"),
});

/** A request in its clean form. The decoder also takes the looser forms that docs/pdi/requests.md lists. */
export const requestSchema = z.object({
  model_name: z.enum(models.map((model) => model.name)),
  ...settingsSchema.shape,
  employment: values.optional().describe("The outcome's values"),
  empl_monthCounter: months.optional().describe("The outcome's months"),
  predictors: z.array(name).max(LIMITS.predictors).optional().describe("Predictor names"),
  predictor_values: z.record(z.string(), values).optional(),
  predictor_monthCounters: z.record(z.string(), months).optional(),
});

export type Request = z.infer<typeof requestSchema>;
export type RequestSettings = z.infer<typeof settingsSchema>;
