import { z } from "zod";
import { requestSchema } from "../pipeline/request.ts";
import { failureSchema, legacyFailureSchema, legacyResultSchema, resultSchema } from "../pipeline/result.ts";
import { errorBodySchema } from "./errors.ts";

/** The schemas that have a name in the OpenAPI document and a file under /schemas. */
export const NAMED_SCHEMAS = {
  request: requestSchema,
  result: resultSchema,
  "legacy-result": legacyResultSchema,
  error: errorBodySchema,
} satisfies Record<string, z.ZodType>;

export const deliveredResultSchema = z.union([resultSchema, legacyResultSchema]);

export const requestsBody = {
  description: "One request, an array, or one a line; JSON or base64; under any content type",
  schema: z.union([requestSchema, z.array(requestSchema), z.string()]),
};

const failedResultSchema = z.union([failureSchema, legacyFailureSchema]);
const failedOrRefusedSchema = z.union([...failedResultSchema.options, errorBodySchema]);

/** By route and status, the answers that are neither a success nor the usual error body. */
export const OTHER_RESPONSES: Record<string, Record<number, { description: string; schema: z.ZodType }>> = {
  "POST /calculate": {
    413: { description: "The request or the body is too large", schema: failedOrRefusedSchema },
    422: { description: "The request's failure, in the standard or the legacy format", schema: failedResultSchema },
    500: { description: "The job or the service failed", schema: failedOrRefusedSchema },
  },
};
