import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { RequestError } from "../input/errors.ts";
import { isOutage, isOutOfMemory, messageOf, StoreError } from "../queue/errors.ts";

/** PDI does not look at the status, so every refusal says in its body what went wrong. */
export const errorBodySchema = z.object({ error: z.string(), error_code: z.string() });

export class HttpError extends Error {
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

const STORE_STATUS = { not_found: 404, conflict: 409, overloaded: 503, unavailable: 503 } as const;
const OVERLOAD_RETRY_SECONDS = 30;

export function unavailable(): HttpError {
  return new HttpError(503, "unavailable", "Redis is not available. Try again in a few seconds.");
}

export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof RequestError)
    return new HttpError(error.code === "too_large" ? 413 : 400, error.code, error.message);
  if (error instanceof StoreError) return new HttpError(STORE_STATUS[error.code], error.code, error.message);
  if (isOutOfMemory(error))
    return new HttpError(503, "overloaded", "Redis is full. Try again later, or raise maxmemory.");
  if (isOutage(error)) return unavailable();
  const { statusCode = 500 } = error as FastifyError;
  if (statusCode < 500) return new HttpError(statusCode, "invalid_request", messageOf(error));
  return new HttpError(500, "internal", "The service failed. Its log has the cause.");
}

export function sendError(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, code, message } = toHttpError(error);
  if (status === 500)
    request.log.error({ route: request.routeOptions.url, reason: messageOf(error) }, "request failed");
  if (code === "overloaded") reply.header("retry-after", OVERLOAD_RETRY_SECONDS);
  // The rest of a refused upload is thrown away, so that its sender gets to read the answer.
  request.raw.resume();
  reply.code(status).type("application/json").send({ error: message, error_code: code });
}
