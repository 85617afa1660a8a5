import type { Job } from "bullmq";
import { z } from "zod";
import { REQUEST_ERROR_CODES } from "../../input/errors.ts";
import type { RequestLabel } from "../../pipeline/describe.ts";
import type { Failure } from "../../pipeline/result.ts";

/**
 * Where a result is published, besides being recorded:
 * - `queue`: the result queue.
 * - `caller`: the result queue after a short delay, in which the waiting caller of /calculate normally takes it.
 * - `outbox`: the plain Redis list.
 * - `batch`: nowhere, for a batch that will be downloaded.
 */
const deliverySchema = z.enum(["queue", "caller", "outbox", "batch"]);
export type Delivery = z.infer<typeof deliverySchema>;

/** The version of a dataset that a job uses, whatever is uploaded later. */
const datasetPinSchema = z.object({ name: z.string(), version: z.number(), digest: z.string() });
export type DatasetPin = z.infer<typeof datasetPinSchema>;

/** What the service's own submissions add to a job's data, under `calc`. Other producers give only `payload`. */
export const envelopeSchema = z.object({
  format: z.number(),
  job: z.string(),
  batch: z.string().optional(),
  deliver: deliverySchema,
  heavy: z.boolean().optional(),
  dataset: datasetPinSchema.optional(),
  refusal: z.object({ code: z.enum(REQUEST_ERROR_CODES), message: z.string() }).optional(),
});
export type Envelope = z.infer<typeof envelopeSchema>;

export interface JobData {
  payload?: unknown;
  calc?: unknown;
}

export type CalcJob = Job<JobData>;

/** What the dashboard shows under Error, and what `waitUntilFinished` rejects with. */
export function failedReasonOf({ error_code, error }: Pick<Failure, "error_code" | "error">): string {
  return `${error_code}: ${error}`;
}

/** The job's title in the dashboard: `VAR of 62, predictor_id 7`. */
export function jobName({ model, outcome, predictorId }: RequestLabel): string {
  if (model === null && outcome === null && predictorId === null) return "unreadable request";
  return `${model ?? "no model"} of ${outcome ?? "no outcome"}, predictor_id ${predictorId ?? "missing"}`;
}
