import { type Command, Option } from "commander";
import { type DatasetOptions, datasetOptionsSchema } from "../datasets/options.ts";
import type { DatasetFile, NamedFile } from "../datasets/read.ts";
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

/** The reader's options among a command's flags. */
export function datasetOptionsOf(flags: object): DatasetOptions {
  return Object.fromEntries(FLAGS.map(({ key, option }) => [key, Reflect.get(flags, option.attributeName())]));
}

/** Reads files as one dataset, as `flags` say, and shows on standard error what was assumed or left out. */
export async function readDatasetFiles(files: readonly string[], flags: object): Promise<DatasetFile> {
  const { DATASET_LIMITS, readDataset } = await import("../datasets/read.ts");
  const named: NamedFile[] = [];
  let room: number = DATASET_LIMITS.bytes;
  // Reading stops just past the limit, which is enough for the reader to refuse the files.
  for (const name of files) {
    if (room < 0) break;
    const chunks: Uint8Array[] = [];
    for await (const chunk of readInput(name)) {
      chunks.push(chunk);
      room -= chunk.length;
      if (room < 0) break;
    }
    named.push({ name, bytes: Buffer.concat(chunks) });
  }
  const prefix = files.length === 1 ? `${files[0]}: ` : "";
  try {
    const read = readDataset(named, datasetOptionsOf(flags));
    for (const note of read.notes) console.error(prefix + note);
    return read;
  } catch (error) {
    throw error instanceof RequestError ? new Error(prefix + error.message) : error;
  }
}
