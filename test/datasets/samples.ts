import { utils, write } from "@e965/xlsx";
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

/** Several files, from their names to their contents. */
export const files = (contents: Record<string, string | Uint8Array>) =>
  Object.entries(contents).map(([name, content]) => ({ name, bytes: Buffer.from(content) }));

export function readWhole(content: unknown, options?: DatasetOptions) {
  const isInput = typeof content === "string" || content instanceof Uint8Array || content?.[0]?.bytes;
  return readDataset(isInput ? content : JSON.stringify(content), options);
}

/** The series without their titles and labels. */
export function read(content: unknown, options?: DatasetOptions) {
  const file = readWhole(content, options);
  const series = Array.from(file.series, ([name, { firstMonth, values }]) => [name, { firstMonth, values }]);
  return { ...file, series: Object.fromEntries(series) };
}

export function refusal(content: unknown, options?: DatasetOptions) {
  try {
    return `accepted: ${JSON.stringify(read(content, options))}`;
  } catch (error) {
    if (error instanceof RequestError) return `${error.code}: ${error.message}`;
    throw error;
  }
}

export const NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
export const LONG_NAMES = "January February March April May June July August September October November December".split(
  " ",
);
export const lines = (...rows) => `${rows.flat().join("\n")}\n`;
/** A cell for each month, on one line. */
export const across = (cell: (month: Month) => unknown) => MONTHS.map(cell).join(",");
export const scaled = ({ firstMonth, values }, factor: number) => ({
  firstMonth,
  values: values.map((value) => value * factor),
});
export const in2019 = ({ values }) => ({ firstMonth: JAN_2019, values: values.slice(0, 12) });

/** A workbook, from its sheets' names to their rows. `edit` may change the sheets before they are saved. */
export function workbook(sheets: Record<string, unknown[][]>, bookType = "xlsx", edit = (_book) => {}) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  edit(book);
  return write(book, { type: "buffer", bookType, compression: true });
}

/** A cell that Excel shows as a date. */
export const dateCell = ({ year, month }, epoch = 25_569) => ({
  t: "n",
  v: Date.UTC(year, month - 1) / 86_400_000 + epoch,
  z: "mmm-yy",
});
