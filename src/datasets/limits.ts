import { RequestError } from "../input/errors.ts";

export const DATASET_LIMITS = {
  bytes: 32 * 1024 * 1024,
  series: 20_000,
  /** From the first month of a series to its last. */
  months: 2_400,
  /** In all series together, missing ones included. */
  values: 2_000_000,
  lines: 2_000_000,
  cells: 8_000_000,
  /** Different texts in the date column. */
  dates: 50_000,
  /** Rows that are not data, or not as wide as most. */
  oddRows: 50_000,
  nameLength: 200,
  nesting: 16,
} as const;

export function checkLimit(count: number, limit: keyof typeof DATASET_LIMITS, unit: string = limit): void {
  if (count <= DATASET_LIMITS[limit]) return;
  throw new RequestError(
    "too_large",
    `The dataset has more than ${DATASET_LIMITS[limit].toLocaleString("en-US")} ${unit}. ` +
      "Leave out what you do not need, or split it into several datasets.",
  );
}
