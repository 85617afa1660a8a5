import { z } from "zod";
import { REQUEST_ERROR_CODES, SERVICE_ERROR_CODES } from "../input/errors.ts";
import { appliedEventSchema, eventSchema } from "./events/schema.ts";

export const OUTPUT_FORMATS = ["standard", "legacy"] as const;
export const outputFormatSchema = z.enum(OUTPUT_FORMATS);

export const WARNING_CODES = [
  "predictor_lags",
  "gap_filled",
  "history_cut",
  "suspicious_zero",
  "predictor_dropped",
  "score_undefined",
  "implausible_forecast",
  "suspicious_growth_rate",
  "level_shift",
  "unusual_month",
  "event_ignored",
  "event_assumed",
  "coarse_rounding",
  "short_history",
  "unknown_field",
] as const;

const figure = z.number().nullable();
const integers = z.array(z.int());
/** Whole numbers, unless the request's `decimals` is above 0. */
const values = z.array(z.number());
const intervalsSchema = z.object({ lower_80: values, upper_80: values, lower_95: values, upper_95: values });

export const warningSchema = z.object({
  code: z.enum(WARNING_CODES),
  message: z.string(),
  event: eventSchema.optional().describe("For level_shift and unusual_month: the event that would declare it"),
});

export const successSchema = z.object({
  model_name: z.string(),
  diagnostics: z.object({
    rsq: figure,
    aic: figure,
    rmse: figure,
    mape: figure,
    rmspe: figure,
    error_score: figure,
    final_score: figure,
  }),
  predicted_values_unweighted: values,
  predicted_values_weighted: values,
  predicted_monthCounters: integers,
  intervals: intervalsSchema.optional(),
  back_test_base_dates: integers,
  back_test_predicted: values,
  back_test_actual: values,
  back_test_month_counters: integers,
  outcome: z.string(),
  predictors: z.array(z.string()),
  predictor_id: z.int(),
  warnings: z.array(warningSchema),
  details: z.looseObject({
    form: z.string(),
    adjusted_rsq: figure.optional(),
    generalized_rsq: figure.optional(),
    first_month: z.int(),
    base_date: z.int(),
    decimals: z.int().optional(),
    events: z.array(appliedEventSchema).optional(),
    windows: z.array(z.object({ origin: z.int(), rmse: figure, mape: figure, rmspe: figure, nrmse: figure })),
  }),
});

export const failureSchema = z.object({
  error: z.string(),
  error_code: z.enum([...REQUEST_ERROR_CODES, ...SERVICE_ERROR_CODES]),
  predictor_id: z.int().nullable(),
});

export const resultSchema = z.union([successSchema, failureSchema]);

export const legacySuccessSchema = z.object({
  model_name: z.string(),
  diagnostics: z
    .object({
      rsq: figure.optional(),
      adjusted_rsq: figure.optional(),
      AIC: figure.optional(),
      r_squared: figure.optional(),
      generalized_rsq: figure.optional(),
      rmse: z.array(figure),
      rmspe: z.array(figure),
      nrmse: z.array(figure),
      errorScore: figure,
      finalScore: figure,
    })
    .nullable(),
  predicted_values_unweighted: values,
  predicted_values_weighted: values,
  predicted_monthCounters: z.union([z.int(), integers]),
  back_test_base_dates: integers.optional(),
  back_test_predicted: z.array(values).optional(),
  back_test_actual: z.array(values).optional(),
  back_test_monthCounters: z.array(integers).optional(),
  outcome: z.string(),
  predictors: z.union([z.null(), z.string(), z.array(z.string())]),
  predictor_id: z.int(),
  intervals: intervalsSchema.optional(),
});

export const legacyFailureSchema = z.object({ error: z.array(z.string()) });
export const legacyResultSchema = z.union([legacySuccessSchema, legacyFailureSchema]);

export type OutputFormat = z.infer<typeof outputFormatSchema>;
export type Warning = z.infer<typeof warningSchema>;
export type Success = z.infer<typeof successSchema>;
export type Failure = z.infer<typeof failureSchema>;
export type Result = Success | Failure;
export type LegacySuccess = z.infer<typeof legacySuccessSchema>;
export type LegacyFailure = z.infer<typeof legacyFailureSchema>;
export type LegacyResult = LegacySuccess | LegacyFailure;

export function isFailure<Output extends Result | LegacyResult>(
  result: Output,
): result is Extract<Output, { error: unknown }> {
  return "error" in result;
}
