import { z } from "zod";
import { LIMITS } from "../input/limits.ts";
import { monthCounterSchema } from "../pipeline/request.ts";
import { warningSchema } from "../pipeline/result.ts";
import { FORECAST_HORIZON } from "../pipeline/windows.ts";

export const SEARCH_LIMITS = { candidates: 2000, predictors: 8, subsets: 5_000_000, top: 100 } as const;

export const SEARCH_MODELS = ["VAR", "BVAR"] as const;

/** Shown with every leaderboard. docs/analyst/accuracy.md has the measurements. */
export const FINAL_SCORE_NOTE =
  "final_score has no power to choose predictors: a set that ranks higher does not forecast better. Choose predictors from what you know of the industry, and prefer Ensemble.";

/** Industry codes often arrive as numbers. */
const name = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z.string().min(1).max(LIMITS.nameLength),
);

export const searchRequestSchema = z.object({
  dataset: name.describe("The dataset that holds the outcome and the candidates"),
  outcome: name.describe("Name or title of the series to project"),
  candidates: z
    .array(name)
    .min(1)
    .max(SEARCH_LIMITS.candidates)
    .optional()
    .describe("The pool of predictors. Default: every other series in the dataset"),
  max_predictors: z.int().min(1).max(SEARCH_LIMITS.predictors).default(3).describe("The largest set to try"),
  model_name: z
    .preprocess((value) => (typeof value === "string" ? value.trim().toUpperCase() : value), z.enum(SEARCH_MODELS))
    .default("VAR"),
  base_date: monthCounterSchema
    .optional()
    .describe("Last month to use, held-out ones included, as a counter or as 2015-01. Default: the outcome's last"),
  holdout_months: z
    .int()
    .min(1)
    .max(FORECAST_HORIZON)
    .default(24)
    .describe("Months up to base_date that the ranking does not see"),
  top: z.int().min(1).max(SEARCH_LIMITS.top).default(20).describe("Sets on the leaderboard"),
});

const figure = z.number().nullable();

const skippedSchema = z.object({
  redundant: z.int().describe("Sets from which a request would drop a predictor"),
  too_short: z.int(),
  diverged: z.int(),
});

const entrySchema = z.object({
  predictors: z.array(z.string()),
  final_score: figure.describe("What a request with these predictors gets at ranking_base_date"),
  holdout: z
    .object({
      rmse: figure,
      mape: figure,
      relative_rmse: figure.describe("rmse over that of the model without predictors: under 1 is better"),
    })
    .describe("Error on the held-out months of the unweighted forecast from ranking_base_date"),
  warnings: z.array(warningSchema),
  error: z.string().optional().describe("Why there is no forecast of the held-out months"),
});

const searchSettings = {
  dataset: z.string(),
  outcome: z.string(),
  model_name: z.enum(SEARCH_MODELS),
  max_predictors: z.int(),
  base_date: z.int(),
  ranking_base_date: z.int().describe("The last month that the ranking sees"),
  holdout_months: z.int(),
  candidates: z.array(z.string()).describe("The usable candidates"),
  subsets: z.int().describe("Sets of 1 to max_predictors candidates"),
  warnings: z.array(warningSchema).describe("Candidates that were left out"),
};

export const searchPlanSchema = z.object({
  ...searchSettings,
  top: z.int(),
  parts: z.int(),
  subsets_per_part: z.int(),
  baseline_score: z.number(),
});

export const searchPartSchema = z.object({
  index: z.int(),
  scored: z.int(),
  above_baseline: z.int(),
  skipped: skippedSchema,
  best: z.array(z.object({ members: z.array(z.int()), score: z.number() })),
});

export const leaderboardSchema = z.object({
  ...searchSettings,
  note: z.string().optional().describe("What the ranking can and cannot tell"),
  scored: z.int(),
  above_baseline: z.int().describe("Sets with a higher final_score than the model without predictors"),
  skipped: skippedSchema,
  baseline: entrySchema.describe("The model without predictors"),
  winners: z.array(z.object({ rank: z.int(), ...entrySchema.shape })),
});

export type SearchRequest = z.infer<typeof searchRequestSchema>;
export type SearchPlan = z.infer<typeof searchPlanSchema>;
export type SearchPart = z.infer<typeof searchPartSchema>;
export type SkipReason = keyof SearchPart["skipped"];
export type LeaderboardEntry = z.infer<typeof entrySchema>;
export type Leaderboard = z.infer<typeof leaderboardSchema>;
