import { writeFile } from "node:fs/promises";
import { setFlagsFromString } from "node:v8";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ErrorCode } from "../../input/errors.ts";
import { type InputItem, splitRequests } from "../../input/split/index.ts";
import { type CalculateOptions, type Evaluation, evaluate } from "../../pipeline/calculate.ts";
import { describePayload } from "../../pipeline/describe.ts";
import { encodeFailure } from "../../pipeline/encode.ts";
import { isFailure, OUTPUT_FORMATS, type OutputFormat } from "../../pipeline/result.ts";
import { readDatasetFile, withDatasetFlags } from "../dataset-file.ts";
import { FILE_HELP, print, readInput } from "../io.ts";

/** A report holds the first results only, so that it opens quickly and memory stays flat. */
const REPORT_ENTRIES = 50;

/** V8 keeps doubling its young generation in a long run. By this many requests, more of it gains no speed. */
const WARM_REQUESTS = 500;

const NO_REQUEST: InputItem = {
  payload: "",
  refusal: { code: "unreadable", message: "The input holds no request. Send one as JSON, or as base64 of JSON." },
};

interface RunOptions {
  outputFormat: OutputFormat;
  dataset?: string;
  report?: string;
}

type Answer = Pick<Evaluation, "result" | "output" | "observed">;

function parseFormat(text: string): OutputFormat {
  const format = OUTPUT_FORMATS.find((known) => known === (text.trim().toLowerCase() || "standard"));
  if (!format) throw new InvalidArgumentError(`Use ${OUTPUT_FORMATS.join(" or ")}.`);
  return format;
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
  const { renderReport } = await import("../../views/report.ts");
  await writeFile(file, renderReport(entries, total)).catch((error: Error) => {
    throw new Error(`Cannot write ${file}: ${error.message}`);
  });
  if (total > entries.length) console.error(`${file} shows the first ${entries.length} of ${total} results.`);
}

async function run(file: string, options: RunOptions): Promise<void> {
  if (file === "-" && options.dataset === "-") throw new Error("Only one of the requests and the dataset can be -.");
  const dataset = options.dataset === undefined ? undefined : await readDatasetFile(options.dataset, options);
  const settings = { outputFormat: options.outputFormat, dataset: () => dataset };
  const entries: Answer[] = [];
  let total = 0;

  async function respond(item: InputItem): Promise<void> {
    const entry = answer(item, settings);
    if (isFailure(entry.result)) process.exitCode = 1;
    if (++total <= REPORT_ENTRIES && options.report) entries.push(entry);
    if (total === WARM_REQUESTS) setFlagsFromString("--semi-space-growth-factor=1");
    await print(`${JSON.stringify(entry.output)}\n`);
  }

  for await (const item of splitRequests(readInput(file))) await respond(item);
  if (total === 0) await respond(NO_REQUEST);
  if (options.report) await writeReport(options.report, entries, total);
}

export function registerRun(program: Command): void {
  const command = program
    .command("run")
    .description("calculate requests without Redis, and print one result a line")
    .argument("<file>", FILE_HELP)
    .addOption(
      new Option("--output-format <format>", `${OUTPUT_FORMATS.join(" or ")}, for requests that name no format`)
        .env("OUTPUT_FORMAT")
        .argParser(parseFormat)
        .default("standard"),
    )
    .option("--dataset <file>", "CSV or JSON series, for requests that name a dataset or carry no series")
    .option("--report <file>", `also write charts of the first ${REPORT_ENTRIES} results to one HTML file`)
    .action(run);
  withDatasetFlags(command);
}
