import { type DatasetOptions, readDataset } from "../../src/datasets/read.ts";
import { RequestError } from "../../src/input/errors.ts";

export const JAN_2019 = 24228;
export const MONTHS = Array.from({ length: 14 }, (_, index) => ({
  counter: JAN_2019 + index,
  year: 2019 + Math.floor(index / 12),
  month: (index % 12) + 1,
  mm: String((index % 12) + 1).padStart(2, "0"),
  iso: `${2019 + Math.floor(index / 12)}-${String((index % 12) + 1).padStart(2, "0")}`,
  a: 1200 + 17 * index,
  b: 40.5 + index,
}));
export type Month = (typeof MONTHS)[number];
export const A = { firstMonth: JAN_2019, values: MONTHS.map(({ a }) => a) };
export const B = { firstMonth: JAN_2019, values: MONTHS.map(({ b }) => b) };

/** A header, then each row maker's row for every month. */
export function table(header: string, ...rows: ((month: Month) => string)[]) {
  return `${[header, ...rows.flatMap((row) => MONTHS.map(row))].join("\n")}\n`;
}

export function read(content: unknown, options?: DatasetOptions) {
  const bytes =
    content instanceof Uint8Array
      ? content
      : Buffer.from(typeof content === "string" ? content : JSON.stringify(content));
  const file = readDataset(bytes, options);
  return { ...file, series: Object.fromEntries(file.series) };
}

export function refusal(content: unknown, options?: DatasetOptions) {
  try {
    return `accepted: ${JSON.stringify(read(content, options))}`;
  } catch (error) {
    if (error instanceof RequestError) return `${error.code}: ${error.message}`;
    throw error;
  }
}
