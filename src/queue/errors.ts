export type StoreErrorCode = "not_found" | "conflict" | "overloaded" | "unavailable";

/** A refusal by the service. The message gives the cause and the cure, and is shown to the caller. */
export class StoreError extends Error {
  override readonly name = "StoreError";
  readonly code: StoreErrorCode;

  constructor(code: StoreErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function isUnavailable(error: unknown): error is StoreError {
  return error instanceof StoreError && error.code === "unavailable";
}

const OUTAGE =
  /Stream isn't writeable|Connection is closed|Command aborted|Command timed out|max retries per request|Cluster isn't ready|Too many Cluster redirections|sentinels are unreachable|Socket timeout|ECONN|EPIPE|^(LOADING|CLUSTERDOWN|READONLY|MASTERDOWN|TRYAGAIN|BUSY|MISCONF|NOREPLICAS)\b/i;

/** Whether Redis is away for now, as opposed to refusing the command for good. */
export function isOutage(error: unknown): boolean {
  return error instanceof Error && !(error instanceof StoreError) && OUTAGE.test(error.message);
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /\bOOM command not allowed/.test(error.message);
}

/** Only the message: a Redis error also carries its command, with payloads or a password. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
