import { once } from "node:events";
import { createReadStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { setFlagsFromString } from "node:v8";
import { type Command, InvalidArgumentError, Option } from "commander";
import { type CalculateOptions, type Evaluation, evaluate } from "../../pipeline/calculate.ts";
import type { Dataset } from "../../pipeline/dataset.ts";
import { datasetOptionsSchema } from "../../pipeline/datasets/options.ts";
import { describePayload } from "../../pipeline/describe.ts";
import { encodeFailure } from "../../pipeline/encode.ts";
import { type ErrorCode, RequestError } from "../../pipeline/errors.ts";
import { isFailure, OUTPUT_FORMATS, type OutputFormat } from "../../pipeline/result.ts";
import { type InputItem, splitRequests } from "../../pipeline/split.ts";

/** A report holds the first results only, so that it opens quickly and memory stays flat. */
const REPORT_ENTRIES = 50;

/** V8 keeps doubling its young generation in a long run. By this many requests, more of it gains no speed. */
const WARM_REQUESTS = 500;

const NO_REQUEST: InputItem = {
  payload: "",
  refusal: { code: "unreadable", message: "The input holds no request. Send one as JSON, or as base64 of JSON." },
};

interface RunOptions extends Record<string, string | undefined> {
  outputFormat: OutputFormat;
  dataset?: string;
  report?: string;
}

type Answer = Pick<Evaluation, "result" | "output" | "observed">;

const datasetFlags = Object.entries(datasetOptionsSchema.shape).map(([key, schema]) => {
  const option = new Option(`--${key.replaceAll("_", "-")} <value>`, schema.description).helpGroup(
    "Reading a dataset:",
  );
  const value = schema.unwrap();
  return { key, option: "options" in value ? option.choices(value.options) : option };
});

function parseFormat(text: string): OutputFormat {
  const format = OUTPUT_FORMATS.find((known) => known === (text.trim().toLowerCase() || "standard"));
  if (!format) throw new InvalidArgumentError(`Use ${OUTPUT_FORMATS.join(" or ")}.`);
  return format;
}

async function* readChunks(file: string, lastByte?: number): AsyncGenerator<Uint8Array> {
  try {
    yield* file === "-" ? process.stdin : createReadStream(file, { end: lastByte });
  } catch (error) {
    throw new Error(`cannot read ${file}: ${error instanceof Error ? error.message : error}`);
  }
}

async function loadDataset(file: string, options: RunOptions): Promise<Dataset> {
  const { DATASET_LIMITS, readDataset } = await import("../../pipeline/datasets/read.ts");
  const chosen = Object.fromEntries(datasetFlags.map(({ key, option }) => [key, options[option.attributeName()]]));
  try {
    // One byte past the limit is enough for the reader to refuse the file.
    const { series, notes } = readDataset(await buffer(readChunks(file, DATASET_LIMITS.bytes)), chosen);
    for (const note of notes) console.error(`${file}: ${note}`);
    return series;
  } catch (error) {
    throw error instanceof RequestError ? new Error(`${file}: ${error.message}`) : error;
  }
}

function answer({ payload, refusal }: InputItem, options: CalculateOptions & { outputFormat: OutputFormat }): Answer {
  const fail = (code: ErrorCode, message: string): Answer => {
    const { predictorId, outputFormat } = describePayload(payload);
    return { ...encodeFailure(code, message, predictorId, outputFormat ?? options.outputFormat), observed: null };
  };
  if (refusal) return fail(refusal.code, refusal.message);
  try {
    return evaluate(payload, options);
  } catch (error) {
    console.error(error);
    return fail(
      "internal",
      `The calculation failed through a fault in calc-engine: ${error}. Please report it with this request.`,
    );
  }
}

async function writeReport(file: string, entries: Answer[], total: number): Promise<void> {
  const { renderReport } = await import("../../http/pages/report.ts");
  await writeFile(file, renderReport(entries)).catch((error: Error) => {
    throw new Error(`cannot write ${file}: ${error.message}`);
  });
  if (total > entries.length) console.error(`${file} shows the first ${entries.length} of ${total} results.`);
}

async function run(file: string, options: RunOptions): Promise<void> {
  if (file === "-" && options.dataset === "-") throw new Error("only one of the requests and the dataset can be -");
  const dataset = options.dataset === undefined ? undefined : await loadDataset(options.dataset, options);
  const settings = { outputFormat: options.outputFormat, dataset: () => dataset };
  const entries: Answer[] = [];
  let total = 0;

  async function print(item: InputItem): Promise<void> {
    const entry = answer(item, settings);
    if (isFailure(entry.result)) process.exitCode = 1;
    if (++total <= REPORT_ENTRIES && options.report) entries.push(entry);
    if (total === WARM_REQUESTS) setFlagsFromString("--semi-space-growth-factor=1");
    if (!process.stdout.write(`${JSON.stringify(entry.output)}\n`)) await once(process.stdout, "drain");
  }

  for await (const item of splitRequests(readChunks(file))) await print(item);
  if (total === 0) await print(NO_REQUEST);
  if (options.report) await writeReport(options.report, entries, total);
}

export function registerRun(program: Command): void {
  const command = program
    .command("run")
    .description("calculate requests without Redis, and print one result a line")
    .argument("<file>", "one request, an array, or one request a line; - for standard input")
    .addOption(
      new Option("--output-format <format>", `${OUTPUT_FORMATS.join(" or ")}, for requests that name no format`)
        .env("OUTPUT_FORMAT")
        .argParser(parseFormat)
        .default("standard"),
    )
    .option("--dataset <file>", "CSV or JSON series, for requests that name a dataset or carry no series")
    .option("--report <file>", `also write charts of the first ${REPORT_ENTRIES} results to one HTML file`)
    .action(run);
  for (const { option } of datasetFlags) command.addOption(option);
}
