// A projection's large values are stored as deflated JSON.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { ProjectedSeries, Projection } from "../../projection/output.ts";

/** The output is stored in pages of this many series, so that showing one series reads one page. */
export const SERIES_PER_PAGE = 100;

/** A series without its months. */
export type SeriesRow = Omit<
  ProjectedSeries,
  "forecast" | "unreconciled" | "unadjusted" | "intervals" | "history" | "actuals"
> & {
  /** A change, a growth rate or a target moved its forecast. */
  adjusted: boolean;
};

/** A projection without its months: all that the table of jobs needs. */
export type Overview = Omit<Projection, "series"> & { series: SeriesRow[] };

export interface PackedOutput {
  overview: Uint8Array;
  pages: Uint8Array[];
}

/** Uses the fastest level, since an analyst waits for this after each adjustment. */
export function pack(value: unknown): Uint8Array {
  return deflateRawSync(JSON.stringify(value), { level: 1 });
}

export function unpackText(packed: Uint8Array): string {
  return inflateRawSync(packed).toString();
}

export function unpack<Value>(packed: Uint8Array): Value {
  return JSON.parse(unpackText(packed));
}

/** Packs the items in lists of `size`. */
export function packInPages(items: readonly unknown[], size: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, page) =>
    pack(items.slice(page * size, (page + 1) * size)),
  );
}

function rowOf(series: ProjectedSeries): SeriesRow {
  const { forecast, unreconciled, unadjusted, intervals, history, actuals, ...row } = series;
  return { ...row, adjusted: unadjusted !== undefined };
}

export function packOutput(projection: Projection): PackedOutput {
  const overview: Overview = { ...projection, series: projection.series.map(rowOf) };
  return { overview: pack(overview), pages: packInPages(projection.series, SERIES_PER_PAGE) };
}

/** Bytes from a thread arrive as a plain Uint8Array, which the Redis client would send as text. */
export function toBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
