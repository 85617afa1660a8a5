import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { type Command, Option } from "commander";
import { evaluate } from "../../pipeline/calculate.ts";
import { encodeFailure } from "../../pipeline/encode.ts";
import { isFailure, OUTPUT_FORMATS, type OutputFormat } from "../../pipeline/result.ts";
import { splitRequests } from "../../pipeline/split.ts";

async function run(file: string, { outputFormat }: { outputFormat: OutputFormat }): Promise<void> {
  async function* lines(): AsyncGenerator<string> {
    for await (const { payload, refusal } of splitRequests(file === "-" ? process.stdin : createReadStream(file))) {
      const { result, output } = refusal
        ? encodeFailure(refusal.code, refusal.message, null, outputFormat)
        : evaluate(payload, { outputFormat });
      if (isFailure(result)) process.exitCode = 1;
      yield `${JSON.stringify(output)}\n`;
    }
  }
  await pipeline(lines, process.stdout);
}

export function registerRun(program: Command): void {
  program
    .command("run")
    .description("calculate requests without Redis, and print one result a line")
    .argument("<file>", "one request, an array, or one request a line; - for standard input")
    .addOption(
      new Option("--output-format <format>", "for requests that name none")
        .choices(OUTPUT_FORMATS)
        .env("OUTPUT_FORMAT")
        .default("standard"),
    )
    .action(run);
}
