import { z } from "zod";
import { requestSchema } from "../pipeline/request.ts";
import { legacyResultSchema, resultSchema } from "../pipeline/result.ts";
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
