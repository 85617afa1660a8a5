import { z } from "zod";
import { LIMITS } from "../input/limits.ts";
import { parseMonth } from "../input/months.ts";
import { listModels } from "../models/registry.ts";
import { MAX_DECIMALS } from "../numerics/round.ts";
import { eventSchema, monthSchema } from "./events/schema.ts";
import { outputFormatSchema } from "./result.ts";

const name = z.string().min(1);
const values = z.array(z.number().nullable()).max(LIMITS.months);

/** Takes a month in either form and gives its counter. */
export const monthCounterSchema = z.codec(monthSchema, z.int(), {
  decode: (month) => (typeof month === "string" ? (parseMonth(month) ?? Number.NaN) : month),
  encode: (counter) => counter,
});
const months = z.array(monthCounterSchema).max(LIMITS.months);

const modelNames = (): string[] => listModels().map((model) => model.name);

/** Plug-ins are registered after this module loads, so the names are looked up at each use. `z.enum` would fix them. */
const modelName = z
  .string()
  .refine((text) => modelNames().includes(text), { error: () => `Use one of ${modelNames().join(", ")}` })
  .meta({
    get enum() {
      return modelNames();
    },
  });

export const decimalsSchema = z.union([z.int().min(0).max(MAX_DECIMALS), z.literal("auto")]);

/** The fields that are not series. Series are read by hand, as a schema costs too much for each element. */
export const settingsSchema = z.object({
  outcome: name.describe("Name of the series to project"),
  predictor_id: z.int().describe("The caller's id for this predictor set"),
  base_date: z.int().optional(),
  long_term_growth_rate: z.number().describe("Growth per month, as a fraction"),
  dataset: name.optional().describe("The dataset that holds the series, in place of the four series fields"),
  complexity_rank: z.number().optional().describe("Weighs 0.05 in final_score. Default 0.66"),
  world_relevance: z.number().optional().describe("Weighs 0.1 in final_score. Default 0"),
  intervals: z.boolean().optional().describe("Add 80% and 95% prediction bands"),
  decimals: decimalsSchema
    .optional()
    .describe("Decimals to round to; auto is the outcome's own. Default: auto for a dataset's series, else 0"),
  output_format: outputFormatSchema.optional(),
  keep_backtest: z.boolean().optional().describe("Keep the backtests in the legacy format"),
});

/** A request in its clean form. The decoder also takes the looser forms that docs/pdi/requests.md lists. */
export const requestSchema = z.object({
  model_name: modelName,
  ...settingsSchema.shape,
  base_date: monthCounterSchema
    .optional()
    .describe("Last month of history, as year * 12 + month - 1 or as 2015-01. Optional only with a dataset"),
  events: z.array(eventSchema).max(LIMITS.events).optional().describe("Known breaks and outliers in the history"),
  employment: values.optional().describe("The outcome's values"),
  empl_monthCounter: months.optional().describe("The outcome's months"),
  predictors: z.array(name).max(LIMITS.predictors).optional().describe("Predictor names"),
  predictor_values: z.record(z.string(), values).optional(),
  predictor_monthCounters: z.record(z.string(), months).optional(),
});

export type Decimals = z.infer<typeof decimalsSchema>;
/** A request with its months as counters. */
export type Request = z.output<typeof requestSchema>;
/** A request whose months may also be written as `2015-01`. */
export type RequestInput = z.input<typeof requestSchema>;
export type RequestSettings = z.infer<typeof settingsSchema>;
