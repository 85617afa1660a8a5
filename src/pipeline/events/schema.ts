import { z } from "zod";
import { ISO_MONTH } from "../../input/months.ts";

export const EVENT_TYPES = ["break", "outlier"] as const;

/** A month counter, or the month as `2015-01`. */
export const monthSchema = z.union([z.int(), z.string().regex(ISO_MONTH)]);

export const eventSchema = z.object({
  type: z.enum(EVENT_TYPES).describe("break: a lasting step. outlier: months to replace, such as a strike"),
  month: monthSchema.describe("The first month at the new level, or the first month to replace"),
  until: monthSchema.optional().describe("An outlier's last month. Default: month"),
  series: z.string().min(1).optional().describe("The predictor that it applies to. Default: the outcome"),
});

/** Something that an analyst knows to have happened in a series' history. */
export type HistoryEvent = z.infer<typeof eventSchema>;

/** A validated event, in month counters. For a break, `until` is `month`. */
export interface DecodedEvent {
  readonly type: HistoryEvent["type"];
  readonly month: number;
  readonly until: number;
  readonly series?: string;
}

export const appliedEventSchema = z.object({
  type: z.enum(EVENT_TYPES),
  series: z.string(),
  month: z.int(),
  until: z.int().optional().describe("The last month that an outlier replaced"),
  factor: z.number().optional().describe("What a break multiplied the earlier months by"),
  shift: z.number().optional().describe("What a break added to them instead, where a factor is not defined"),
});

/** What an event did to its series. */
export type AppliedEvent = z.infer<typeof appliedEventSchema>;
