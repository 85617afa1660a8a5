import type { z } from "zod";
import { RequestError } from "../input/errors.ts";

/** Parses a caller's options, or refuses them with a message that names each wrong one. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what = "The value",
): z.infer<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.slice(0, 5).map(({ path, message }) => `${path.join(".") || what}: ${message}`);
  throw new RequestError("invalid_request", `${faults.join("; ").slice(0, 1000)}.`);
}
