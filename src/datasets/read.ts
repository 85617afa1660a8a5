import { collectSeries } from "./collect.ts";
import { parseTable } from "./csv.ts";
import type { Dataset } from "./dataset.ts";
import { extractJson } from "./json.ts";
import { checkLimit } from "./limits.ts";
import { type DatasetOptions, datasetOptionsSchema } from "./options.ts";
import { invalid, listSome, quote, type Reading, unreadable } from "./reading.ts";
import { extractReports } from "./reports.ts";
import { decodeText } from "./text.ts";

export { DATASET_LIMITS } from "./limits.ts";
export { type DatasetOptions, datasetOptionsSchema } from "./options.ts";

export interface DatasetFile {
  series: Dataset;
  /** The layout that was recognised, such as `long` or `year-by-month`. */
  layout: string;
  /** What was assumed or left out. Show them to the user. */
  notes: string[];
}

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

/** Reads named monthly series from JSON or CSV. Throws a `RequestError` for a file that is wrong or ambiguous. */
export function readDataset(
  input: Uint8Array | string | readonly NamedFile[],
  options: DatasetOptions = {},
): DatasetFile {
  if (typeof input === "string") return readDataset(Buffer.from(input), options);
  if (!(input instanceof Uint8Array) && input.length !== 1) throw invalid("Give one file.");
  const bytes = input instanceof Uint8Array ? input : input[0].bytes;
  checkLimit(bytes.byteLength, "bytes");
  const reading: Reading = { options: checkedOptions(options), notes: [] };
  const text = decodeText(bytes, reading);
  const isJson = /^\s*(\{|\[\s*([[\]{"\d]|$))/.test(text);
  if (/^\s*(\/\/|\/\*|#|```).*\n\s*[[{]\s*[{"]/.test(text)) {
    throw unreadable("The first line is a comment or a code fence, which JSON does not allow. Remove it.");
  }
  const extract = isJson ? extractJson(text, reading) : extractReports(parseTable(text, reading.options), reading);
  const series = renamed(collectSeries(extract, reading), reading.options.series_name);
  return { series, layout: extract.layout, notes: reading.notes };
}

function checkedOptions(options: DatasetOptions): DatasetOptions {
  const parsed = datasetOptionsSchema.safeParse(options);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw invalid(`The option ${path.join(".")} is not valid: ${message}.`);
}

function renamed(series: Dataset, name: string | undefined): Dataset {
  if (name === undefined) return series;
  if (series.size === 1) return new Map([...series.values()].map((only) => [name, only]));
  throw invalid(
    `The option series_name is for a file with one series, but this has ${listSome([...series.keys()].map(quote))}.`,
  );
}
