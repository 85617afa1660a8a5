import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { checkLimit, DATASET_LIMITS } from "../../datasets/limits.ts";
import { RequestError } from "../../input/errors.ts";
import { readAdjustmentsFile, readHierarchyFile } from "../../projection/files.ts";
import { type PreviousProjection, previousProjectionSchema } from "../../projection/index.ts";
import type { ProjectionOptions } from "../../projection/inputs.ts";
import { datasetOptionsOf } from "../dataset-file.ts";
import { readInput } from "../io.ts";
import type { ProjectionFlags } from "./flags.ts";

/** The options that the flags give, with the rows of the hierarchy and adjustments files. */
export async function projectionOptionsOf(flags: ProjectionFlags): Promise<ProjectionOptions> {
  const { encoding, decimal, date_order } = datasetOptionsOf(flags);
  async function rowsOf<Row>(
    file: string | undefined,
    read: (bytes: Uint8Array, options: object) => Row[],
  ): Promise<Row[] | undefined> {
    if (file === undefined) return undefined;
    try {
      const bytes = await buffer(readInput(file, DATASET_LIMITS.bytes));
      checkLimit(bytes.length, "bytes");
      return read(bytes, { encoding, decimal, date_order });
    } catch (error) {
      throw error instanceof RequestError ? new Error(`${file}: ${error.message}`) : error;
    }
  }
  return {
    model: flags.model,
    base_date: flags.baseDate,
    select: flags.select,
    exclude: flags.exclude,
    hierarchy: await rowsOf(flags.hierarchy, readHierarchyFile),
    adjustments: await rowsOf(flags.adjustments, readAdjustmentsFile),
    skip_past_adjustments: flags.skipPastAdjustments,
  };
}

export async function readPrevious(file: string): Promise<PreviousProjection> {
  const text = await readFile(file, "utf8").catch((error: Error) => {
    throw new Error(`Cannot read ${file}: ${error.message}`);
  });
  try {
    return previousProjectionSchema.parse(JSON.parse(text));
  } catch {
    throw new Error(`${file} is not a projection. Give --previous a file that --out wrote as .json.`);
  }
}
