import { z } from "zod";
import { adjustmentSchema, familySchema } from "./inputs.ts";

export const PROJECTION_FORMAT = 1;

/** Months up to the base month that each series of the output carries, for charts. */
export const HISTORY_MONTHS = 60;

export const FLAG_CODES = [
  "level_shift",
  "unusual_month",
  "short_history",
  "gapped_history",
  "stops_early",
  "suspicious_zero",
  "fallback_model",
  "implausible_forecast",
  "growth_unlike_past",
  "growth_unlike_parent",
  "large_reconciliation",
  "large_revision",
] as const;

const months = z.array(z.number());
const observed = z.array(z.number().nullable());
const figure = z.number().nullable();

export const flagSchema = z.object({
  code: z.enum(FLAG_CODES),
  message: z.string(),
  jobs: z.number().describe("About how many jobs are in question"),
  suggestion: adjustmentSchema.optional().describe("The adjustment that would declare a shift or an unusual month"),
});

export const projectedSeriesSchema = z.object({
  name: z.string(),
  title: z.string().describe("The name, if the series has no title"),
  area: z.string().describe("Empty if the data names no area"),
  code: z.string().describe("The industry's code, or else the name"),
  level: z.int().describe("Steps below the top of its area's tree, which is 0"),
  parent: z.string().nullable().describe("The series that it stands under in the table"),
  source: z.enum(["data", "sum", "other"]).describe("From the data, the sum of its children, or a parent's remainder"),
  model: z.string().describe("The model that forecast it"),
  base_year_jobs: z.number().describe("Mean of the 12 months up to the base month"),
  two_year_jobs: z.number().describe("Mean of forecast months 13 to 24"),
  ten_year_jobs: z.number().describe("Mean of forecast months 109 to 120"),
  forecast: months.describe("The 120 months after the base month: adjusted, reconciled and rounded"),
  unreconciled: months.describe("The model's own forecast"),
  unadjusted: months.optional().describe("The forecast without changes, growth rates and targets, if they moved it"),
  intervals: z.object({ lower_80: months, upper_80: months, lower_95: months, upper_95: months }),
  history: observed.describe(`The ${HISTORY_MONTHS} months up to the base month, as in the data`),
  actuals: observed.optional().describe("What the data has for the 120 forecast months, if it has any"),
  flags: z.array(flagSchema),
  review_rank: z.int().nullable().describe("1 for the series to review first, and null for one without flags"),
});

export const levelErrorSchema = z.object({
  level: z.int().nullable().describe("null for all levels together"),
  months: z.int().describe("The error is over this many first months of the forecast"),
  series: z.int().describe("Series with actuals in those months"),
  forecast: figure.describe("Absolute errors as a percentage of the actual jobs, both summed over series and months"),
  unreconciled: figure.describe("The same for the model's own forecasts"),
  last_year: figure.describe("The same for repeating the 12 months up to the base month"),
});

export const revisionSchema = z.object({
  name: z.string(),
  title: z.string(),
  month: z.string().describe("The last of the 12 months compared: the last year that both projections cover"),
  previous: z.number().describe("Mean of those months in the previous projection"),
  current: z.number(),
  change: z.number(),
  percent: figure,
});

export const projectionSchema = z.object({
  format: z.literal(PROJECTION_FORMAT),
  base_month: z.string(),
  model: z.string(),
  decimals: z.int().describe("The data's precision, which every forecast keeps"),
  series: z.array(projectedSeriesSchema).describe("In the table's order: by area, each parent before its children"),
  families: z.array(familySchema),
  left_out: z.array(z.object({ name: z.string(), title: z.string().optional(), reason: z.string() })),
  adjustments: z.array(adjustmentSchema).describe("As given, with each series by its name"),
  notes: z.array(z.string()).describe("What was done and assumed"),
  errors: z
    .array(levelErrorSchema)
    .describe("By months and then level. Empty unless the data goes past the base month"),
  revisions: z
    .object({
      previous_base_month: z.string(),
      series: z.array(revisionSchema).describe("Those that moved, largest change first"),
      added: z.array(z.string()),
      removed: z.array(z.string()),
    })
    .optional()
    .describe("Present when a previous projection was given"),
});

export type Flag = z.infer<typeof flagSchema>;
export type ProjectedSeries = z.infer<typeof projectedSeriesSchema>;
export type LevelError = z.infer<typeof levelErrorSchema>;
export type Revision = z.infer<typeof revisionSchema>;
export type Projection = z.infer<typeof projectionSchema>;
export type LeftOut = Projection["left_out"][number];
