import { invalid } from "../input/errors.ts";
import type { Dataset } from "./dataset.ts";
import { type NamedFile, unpack } from "./files/unpack.ts";
import { type DatasetOptions, datasetOptionsSchema } from "./options.ts";
import { readFiles } from "./read-files.ts";
import { Reading } from "./reading.ts";
import { collectSeries } from "./series/collect.ts";
import { listSome, quote } from "./words.ts";

export { AmbiguousFileError, type Question } from "./errors.ts";
export type { NamedFile } from "./files/unpack.ts";
export { DATASET_LIMITS } from "./limits.ts";
export { type DatasetOptions, datasetOptionsSchema } from "./options.ts";

export interface DatasetFile {
  series: Dataset;
  /** The layout that was recognised, such as `long` or `year-by-month`. Several are separated by commas. */
  layout: string;
  /** What was assumed or left out. Show them to the user. */
  notes: string[];
}

/**
 * Reads named monthly series from CSV, Excel or JSON: a file's bytes or text, or several files, any of which may be
 * a ZIP archive or gzip. Throws a `RequestError` for a file that is wrong, and an `AmbiguousFileError` for one that
 * an option can settle.
 */
export function readDataset(
  input: Uint8Array | string | readonly NamedFile[],
  options: DatasetOptions = {},
): DatasetFile {
  const reading = new Reading(checkedOptions(options));
  const { segments, ledgers } = readFiles(unpack(namedFiles(input), reading), reading);
  const series = renamed(collectSeries(segments, reading), reading.options.series_name);
  for (const ledger of ledgers) ledger.close();
  const layouts = new Set(segments.map(({ context }) => context.table.layout));
  return { series, layout: [...layouts].join(", "), notes: reading.notes() };
}

function namedFiles(input: Uint8Array | string | readonly NamedFile[]): readonly NamedFile[] {
  if (typeof input === "string") {
    if (/^[^\n]{1,500}\.(csv|tsv|txt|json|xlsx?|zip|gz)$/i.test(input)) {
      throw invalid(
        `${quote(input)} looks like the name of a file. Give readDataset its content, as readFileSync returns it.`,
      );
    }
    return [{ name: "", bytes: Buffer.from(input) }];
  }
  const files =
    input instanceof ArrayBuffer
      ? [{ name: "", bytes: new Uint8Array(input) }]
      : ArrayBuffer.isView(input)
        ? [{ name: "", bytes: input }]
        : input;
  if (
    Array.isArray(files) &&
    files.length > 0 &&
    files.every((file) => typeof file?.name === "string" && ArrayBuffer.isView(file.bytes))
  )
    return files;
  throw invalid("Give readDataset a file's bytes or text, or a list of files that each have a name and bytes.");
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
