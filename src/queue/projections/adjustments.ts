// A projection's stored adjustments, and the rules that keep one analyst from undoing another's.
import { z } from "zod";
import { quote } from "../../input/wording.ts";
import { type Adjustment, adjustmentSchema } from "../../projection/inputs.ts";
import { describeAdjustment } from "../../projection/wording.ts";
import { StoreError } from "../errors.ts";
import { digestOf } from "../ids.ts";
import type { ProjectionRecord } from "./records.ts";

export const adjustmentListSchema = z.object({
  adjustments_version: z.number(),
  adjustments: z.array(adjustmentSchema.extend({ id: z.string() })),
});
export type AdjustmentList = z.infer<typeof adjustmentListSchema>;

/** The id follows from the content, so it can never come to mean an adjustment that its holder has not seen. */
export function adjustmentId({ series, type, month, until, value, note }: Adjustment): string {
  return digestOf(JSON.stringify([series, type, month, until, value, note || null])).slice(0, 12);
}

export function listAdjustments({
  adjustments,
  version,
}: Pick<ProjectionRecord, "adjustments" | "version">): AdjustmentList {
  return { adjustments_version: version, adjustments: adjustments.map((one) => ({ id: adjustmentId(one), ...one })) };
}

/** A list may replace the stored one if it drops nothing, or if its sender names the stored version, and so has seen it. */
export function refuseOverwriting(stored: ProjectionRecord, replacement: Adjustment[], seenVersion?: number): void {
  if (seenVersion === stored.version) return;
  if (seenVersion !== undefined) {
    throw new StoreError(
      "conflict",
      `The adjustments are at version ${stored.version}, not ${seenVersion}: somebody has changed them. Read them again.`,
    );
  }
  const kept = new Set(replacement.map(adjustmentId));
  const dropped = stored.adjustments.filter((one) => !kept.has(adjustmentId(one)));
  if (dropped.length === 0) return;
  throw new StoreError(
    "conflict",
    `This would drop ${dropped.length} of the stored adjustments, such as the ${describeAdjustment(dropped[0])}. ` +
      `Keep them, or give the adjustments version ${stored.version} to confirm.`,
  );
}

/** Refuses a repeat, since a form that is sent twice would otherwise add a change's jobs twice. */
export function withAdded({ adjustments }: ProjectionRecord, added: Adjustment[]): Adjustment[] {
  const known = new Set(adjustments.map(adjustmentId));
  const repeat = added.find((one) => known.has(adjustmentId(one)));
  if (!repeat) return [...adjustments, ...added];
  throw new StoreError(
    "conflict",
    `The projection already has the ${describeAdjustment(repeat)}. To add a second one, give it another note.`,
  );
}

export function withRemoved({ adjustments }: ProjectionRecord, id: string): Adjustment[] {
  const position = adjustments.findIndex((one) => adjustmentId(one) === id);
  if (position >= 0) return adjustments.toSpliced(position, 1);
  throw new StoreError("not_found", `There is no adjustment ${quote(id)}. Somebody may have removed it already.`);
}
