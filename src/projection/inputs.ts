import { z } from "zod";
import { RequestError } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";

/** Past any of these the answer is `too_large`. */
export const PROJECTION_LIMITS = {
  /** With the computed parents and the `(other)` children. */
  series: 20_000,
  hierarchyRows: 100_000,
  /** Levels from a total down to its smallest part. */
  depth: 32,
  adjustments: 20_000,
  targets: 1000,
  noteLength: 2000,
  /** Patterns in `select` and `exclude` that have a `*`. */
  wildcards: 200,
} as const;

export function checkLimit(count: number, limit: keyof typeof PROJECTION_LIMITS, unit: string): void {
  if (count <= PROJECTION_LIMITS[limit]) return;
  const [most, given] = [PROJECTION_LIMITS[limit], count].map((number) => number.toLocaleString("en-US"));
  throw new RequestError(
    "too_large",
    `A projection takes at most ${most} ${unit}, and this has ${given}. Leave some out, or project the data in parts.`,
  );
}

/** Industry codes often arrive as numbers. */
const name = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z.string().trim().min(1).max(LIMITS.nameLength),
);

const month = z.string().regex(/^\d{4}-(0[1-9]|1[0-2])$/, "Write a month as 2015-06");

export const familySchema = z.object({
  parent: z.string(),
  children: z.array(z.string()).describe("They sum to the parent"),
  grouping: z.string().optional().describe("Tells apart the families of one parent, such as area and industry"),
});

export const hierarchyRowSchema = z.object({
  series: name,
  parent: name.optional().describe("Left out for a row that only gives a title"),
  title: z.string().max(LIMITS.nameLength).optional(),
  grouping: z.string().max(LIMITS.nameLength).optional().describe("Rows with one parent and grouping are one family"),
});

export const ADJUSTMENT_TYPES = ["break", "outlier", "change", "growth", "target"] as const;

export const adjustmentSchema = z.object({
  series: name.describe("A series' name, or a title that only one series has"),
  type: z.enum(ADJUSTMENT_TYPES),
  month: month.optional().describe("Optional only for growth"),
  until: month.optional().describe("The last month of an outlier, or the month in which a change is complete"),
  value: z.number().optional().describe("Jobs for a change or a target, and percent a year for growth"),
  note: z.string().max(PROJECTION_LIMITS.noteLength).optional(),
});

export const projectionOptionsSchema = z.object({
  model: name.optional().describe("Default: Ensemble"),
  base_date: z
    .union([month, z.int()])
    .optional()
    .describe("The last month of history to use. Default: the last month that most series have"),
  select: z.array(name).optional().describe("Project only these series. * stands for any text"),
  exclude: z.array(name).optional().describe("Leave out these series. * stands for any text"),
  hierarchy: z.array(hierarchyRowSchema).optional().describe("Default: the families that names and history show"),
  adjustments: z.array(adjustmentSchema).optional(),
  skip_past_adjustments: z
    .boolean()
    .optional()
    .describe("Skip with a note, and do not refuse, the changes and targets that the base date has passed"),
});

export type Family = z.infer<typeof familySchema>;
export type HierarchyRow = z.infer<typeof hierarchyRowSchema>;
export type Adjustment = z.infer<typeof adjustmentSchema>;
export type ProjectionOptions = z.infer<typeof projectionOptionsSchema>;
