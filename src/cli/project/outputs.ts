import { constants, createWriteStream } from "node:fs";
import { access, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, extname, resolve } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { projectionJson } from "../../projection/json.ts";
import type { Projection } from "../../projection/output.ts";

type Chunks = Iterable<string | Uint8Array>;

const views = (): Promise<typeof import("../../views/projection-files/index.ts")> =>
  import("../../views/projection-files/index.ts");

const FORMATS: Record<string, (projection: Projection) => Promise<Chunks>> = {
  ".xlsx": async (projection) => (await views()).projectionWorkbook(projection),
  ".csv": async (projection) => (await views()).projectionCsv(projection),
  ".json": async (projection) => projectionJson(projection),
  ".html": async (projection) => [(await views()).projectionReport(projection)],
};

const realPathOf = (file: string): Promise<string> => realpath(file).catch(() => resolve(file));

/** Refuses files that could not be written, or that would replace an input, before any time is spent. */
export async function checkOutputs(
  files: readonly string[],
  inputs: readonly (string | undefined)[] = [],
): Promise<void> {
  const read = await Promise.all(inputs.filter((file) => file !== undefined).map(realPathOf));
  for (const file of files) {
    if (!FORMATS[extname(file).toLowerCase()]) {
      throw new Error(`Cannot tell the format of ${file}. End its name in one of ${Object.keys(FORMATS).join(", ")}.`);
    }
    if (read.includes(await realPathOf(file)))
      throw new Error(`${file} is an input, and --out would replace it. Choose another name.`);
    if ((await stat(file).catch(() => undefined))?.isDirectory())
      throw new Error(`Cannot write ${file}: it is a folder.`);
    await access(dirname(file), constants.W_OK).catch((error: Error) => {
      throw new Error(`Cannot write ${file}: ${error.message}`);
    });
  }
}

/** Writes each file under another name first, so that a failure leaves the last round's file whole. */
export async function writeOutputs(files: readonly string[], projection: Projection): Promise<void> {
  for (const file of files) {
    const target = await realPathOf(file);
    const partial = `${target}.${process.pid}.partial`;
    try {
      const chunks = await FORMATS[extname(file).toLowerCase()](projection);
      await pipeline(Readable.from(chunks), createWriteStream(partial, { highWaterMark: 2 ** 20 }));
      await rename(partial, target);
    } catch (error) {
      await rm(partial, { force: true });
      throw new Error(`Cannot write ${file}: ${(error as Error).message}`);
    }
  }
}
