import { buffer } from "node:stream/consumers";
import { type Command, Option } from "commander";
import type { Dataset } from "../datasets/dataset.ts";
import { datasetOptionsSchema } from "../datasets/options.ts";
import { RequestError } from "../input/errors.ts";
import { readInput } from "./io.ts";

const FLAGS = Object.entries(datasetOptionsSchema.shape).map(([key, schema]) => {
  const option = new Option(`--${key.replaceAll("_", "-")} <value>`, schema.description).helpGroup(
    "Reading a dataset:",
  );
  const value = schema.unwrap();
  return { key, option: "options" in value ? option.choices(value.options) : option };
});

export function withDatasetFlags(command: Command): Command {
  for (const { option } of FLAGS) command.addOption(option);
  return command;
}

/** Reads a dataset as `flags` say, and shows on standard error what was assumed. */
export async function readDatasetFile(file: string, flags: object): Promise<Dataset> {
  const { DATASET_LIMITS, readDataset } = await import("../datasets/read.ts");
  const options = Object.fromEntries(FLAGS.map(({ key, option }) => [key, Reflect.get(flags, option.attributeName())]));
  try {
    // One byte past the limit is enough for the reader to refuse the file.
    const { series, notes } = readDataset(await buffer(readInput(file, DATASET_LIMITS.bytes)), options);
    for (const note of notes) console.error(`${file}: ${note}`);
    return series;
  } catch (error) {
    throw error instanceof RequestError ? new Error(`${file}: ${error.message}`) : error;
  }
}
