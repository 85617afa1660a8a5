import { z } from "zod";
import { REQUEST_ERROR_CODES } from "../../input/errors.ts";
import type { RequestLabel } from "../../pipeline/describe.ts";

/**
 * Where a result goes beside the job's own record: the result queue; the same, but held back a moment for the caller
 * who waits for it; the plain list; or nowhere, for a batch that will be downloaded.
 */
const deliverySchema = z.enum(["queue", "caller", "outbox", "batch"]);
export type Delivery = z.infer<typeof deliverySchema>;

const datasetPinSchema = z.object({ name: z.string(), version: z.number(), digest: z.string() });
export type DatasetPin = z.infer<typeof datasetPinSchema>;

/** What the service's own submissions add to a job's data, under `calc`. Other producers give only `payload`. */
const envelopeSchema = z.object({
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

/** A copy of a job made in the dashboard has another id, and belongs to no batch. */
export function readEnvelope(jobId: string, data: JobData | null): Envelope | undefined {
  if (!data?.calc) return undefined;
  const { data: envelope } = envelopeSchema.safeParse(data.calc);
  return envelope?.job === jobId ? envelope : undefined;
}

/** The job's title in the dashboard: `VAR of 62, predictor_id 7`. */
export function jobName({ model, outcome, predictorId }: RequestLabel): string {
  if (model === null && outcome === null && predictorId === null) return "unreadable request";
  return `${model ?? "no model"} of ${outcome ?? "no outcome"}, predictor_id ${predictorId ?? "missing"}`;
}
