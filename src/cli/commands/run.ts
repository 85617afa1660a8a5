import { type Command, InvalidArgumentError, Option } from "commander";
import { OUTPUT_FORMATS, type OutputFormat } from "../../pipeline/result.ts";
import { exportFormatSchema } from "../../views/export-runs.ts";
import { withDatasetFlags } from "../dataset-file.ts";
import { FILE_HELP } from "../io.ts";
import { REPORT_ENTRIES, type RunFlags, run } from "../run/index.ts";
import { parseThreads } from "../threads.ts";

function parseOutputFormat(text: string): OutputFormat {
  const format = OUTPUT_FORMATS.find((known) => known === (text.trim().toLowerCase() || "standard"));
  if (!format) throw new InvalidArgumentError(`Use ${OUTPUT_FORMATS.join(" or ")}.`);
  return format;
}

/** `--dataset` takes all the names that follow it, so in `run --dataset jobs.csv requests.json` it has both. */
function takeRequestsFile({ dataset = [] }: RunFlags, command: Command): string {
  return (dataset.length > 1 && dataset.pop()) || command.error("error: missing required argument 'file'");
}

export function registerRun(program: Command): void {
  const command = program
    .command("run")
    .description("calculate requests without Redis, and print their results in input order")
    .usage("<file> [options]")
    .argument("[file]", FILE_HELP)
    .addOption(
      new Option("--output-format <format>", `${OUTPUT_FORMATS.join(" or ")}, for requests that name no format`)
        .env("OUTPUT_FORMAT")
        .argParser(parseOutputFormat)
        .default("standard"),
    )
    .addOption(
      new Option("--format <format>", exportFormatSchema.description)
        .choices(exportFormatSchema.unwrap().options)
        .default("jsonl"),
    )
    .option("--ranked", "best final_score first within each outcome; holds the results until the input ends")
    .option("--dataset <files...>", "the files of one dataset, for requests that name a dataset or carry no series")
    .option("--report <file>", `also write charts of the first ${REPORT_ENTRIES} results to one HTML file`)
    .option("--threads <count>", "requests to calculate at once (default: the number of cores)", parseThreads)
    .action((file: string | undefined, flags: RunFlags) => run(file ?? takeRequestsFile(flags, command), flags));
  withDatasetFlags(command);
}
