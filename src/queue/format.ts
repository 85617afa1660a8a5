/** The format of every record in Redis but a packed run. A kind of record that changes gets a number of its own. */
export const FORMAT_VERSION = 1;
export const PACKED_RUN_FORMAT = 2;
/** A schedule that runs a projection, and so has no requests. */
export const PROJECTION_SCHEDULE_FORMAT = 2;

/** Refuses a record that a later release wrote, rather than misread it. */
export function assertReadable(
  format: string | number | null | undefined,
  what: string,
  newest = FORMAT_VERSION,
): void {
  if (Number(format) > newest) {
    throw new Error(`${what} has format ${format}, and this release reads up to ${newest}. Upgrade it.`);
  }
}

export function isoTime(milliseconds: string | number): string {
  return new Date(Number(milliseconds)).toISOString();
}

export function optionalIsoTime(milliseconds: string | number | null | undefined): string | null {
  return milliseconds ? isoTime(milliseconds) : null;
}
