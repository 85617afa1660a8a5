import { constants, createWriteStream } from "node:fs";
import { access, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, extname, resolve } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Projection } from "../../projection/output.ts";
import { PROJECTION_FILES, type ProjectionFormat } from "../../views/projection-files/formats.ts";

function formatOf(file: string): ProjectionFormat {
  const format = extname(file).slice(1).toLowerCase();
  if (Object.hasOwn(PROJECTION_FILES, format)) return format as ProjectionFormat;
  const extensions = Object.keys(PROJECTION_FILES).map((known) => `.${known}`);
  throw new Error(`Cannot tell the format of ${file}. End its name in one of ${extensions.join(", ")}.`);
}

const realPathOf = (file: string): Promise<string> => realpath(file).catch(() => resolve(file));

/** Refuses files that could not be written, or that would replace an input, before any time is spent. */
export async function checkOutputs(
  files: readonly string[],
  inputs: readonly (string | undefined)[] = [],
): Promise<void> {
  const read = await Promise.all(inputs.filter((file) => file !== undefined).map(realPathOf));
  for (const file of files) {
    formatOf(file);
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
      const chunks = await PROJECTION_FILES[formatOf(file)].write(projection);
      await pipeline(Readable.from(chunks), createWriteStream(partial, { highWaterMark: 2 ** 20 }));
      await rename(partial, target);
    } catch (error) {
      await rm(partial, { force: true });
      throw new Error(`Cannot write ${file}: ${(error as Error).message}`);
    }
  }
}
