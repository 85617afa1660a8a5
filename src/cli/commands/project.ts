import type { Command } from "commander";
import { withDatasetFlags } from "../dataset-file.ts";
import { type ProjectFlags, withProjectionFlags } from "../project/flags.ts";
import { parseThreads } from "../threads.ts";

export function registerProject(program: Command): void {
  const command = program
    .command("project")
    .description("forecast all the series in some files without Redis, so that the parts add up to their totals")
    .argument("<files...>", "the data, as CSV, Excel or JSON");
  withProjectionFlags(command)
    .option("--previous <file>", "an earlier projection's .json, to list what has been revised since")
    .option("--threads <count>", "the most cores to use (default: all)", parseThreads)
    .action(async (files: string[], flags: ProjectFlags) =>
      (await import("../project/index.ts")).runProject(files, flags),
    );
  withDatasetFlags(command);
}
