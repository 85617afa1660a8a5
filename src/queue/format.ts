/** The version of everything stored in Redis. Raising it needs a migration from each earlier one. */
export const FORMAT_VERSION = 1;

/** Refuses a record that a later release wrote, rather than misread it. */
export function assertReadable(format: string | number | null | undefined, what: string): void {
  if (Number(format) > FORMAT_VERSION) {
    throw new Error(`${what} has format ${format}, and this release reads up to ${FORMAT_VERSION}. Upgrade it.`);
  }
}

export function isoTime(milliseconds: string | number): string {
  return new Date(Number(milliseconds)).toISOString();
}

export function optionalIsoTime(milliseconds: string | number | null | undefined): string | null {
  return milliseconds ? isoTime(milliseconds) : null;
}
