/** Failures that lie in the request or in the model that it names, so that running it again would give the same. */
export const REQUEST_ERROR_CODES = [
  "unreadable",
  "invalid_request",
  "unknown_model",
  "too_short",
  "diverged",
  "too_large",
  "model_failed",
] as const;

/** Failures of the service to calculate a request that may well be sound. */
export const SERVICE_ERROR_CODES = ["timeout", "stalled", "cancelled", "internal"] as const;

export type RequestErrorCode = (typeof REQUEST_ERROR_CODES)[number];
export type ErrorCode = RequestErrorCode | (typeof SERVICE_ERROR_CODES)[number];

/** Bad input. The message gives the cause and the cure, and is shown to the caller. */
export class RequestError extends Error {
  override readonly name = "RequestError";
  readonly code: RequestErrorCode;

  constructor(code: RequestErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function invalid(message: string): RequestError {
  return new RequestError("invalid_request", message);
}
