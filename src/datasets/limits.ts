import { RequestError } from "../input/errors.ts";

/** Each holds for all the files of a dataset together. */
export const DATASET_LIMITS = {
  /** As given, and again once archives are unpacked. */
  bytes: 256 * 2 ** 20,
  /** Of one workbook, unpacked, or one JSON file. Parsing either takes many times its size in memory. */
  documentBytes: 96 * 2 ** 20,
  files: 2_000,
  archiveDepth: 3,
  series: 20_000,
  /** From the first month of a series to its last. */
  months: 2_400,
  /** In all series together, missing ones included. */
  values: 6_000_000,
  lines: 6_000_000,
  cells: 50_000_000,
  /** Different texts in the cells of one sheet. */
  texts: 6_000_000,
  /** A series counts once for each table that it stands in. */
  segments: 1_000_000,
  /** Different texts in one date column. */
  dates: 50_000,
  /** Rows of one table that are not data. */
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
