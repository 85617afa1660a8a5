import { once } from "node:events";
import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";

export const FILE_HELP = "one request, an array, or one request a line; - for standard input";

const STDIN = 0;
const CHUNK_BYTES = 64 * 1024;

const unreadable = (file: string, error: unknown): Error =>
  new Error(`Cannot read ${file}: ${(error as Error).message}`);

export async function* readInput(file: string, lastByte?: number): AsyncGenerator<Uint8Array> {
  try {
    yield* file === "-" ? process.stdin : createReadStream(file, { end: lastByte });
  } catch (error) {
    throw unreadable(file, error);
  }
}

/**
 * Like `readInput`, for a consumer that has nothing else to do meanwhile and is done with each chunk before it asks for
 * the next. A regular file is read into one buffer, without the hops to another thread that a stream takes.
 */
export async function* scanInput(file: string): AsyncGenerator<Uint8Array> {
  const descriptor = openRegularFile(file);
  if (descriptor === undefined) return yield* readInput(file);
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer)) {
      yield buffer.subarray(0, length);
    }
  } catch (error) {
    throw unreadable(file, error);
  } finally {
    if (descriptor !== STDIN) closeSync(descriptor);
  }
}

function openRegularFile(file: string): number | undefined {
  try {
    if (file === "-") return fstatSync(STDIN).isFile() ? STDIN : undefined;
    return statSync(file).isFile() ? openSync(file, "r") : undefined;
  } catch (error) {
    throw unreadable(file, error);
  }
}

export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, "drain");
}

/** Indented for a person, and on one line for a program. */
export function printJson(value: unknown): Promise<void> {
  return print(`${JSON.stringify(value, null, process.stdout.isTTY ? 2 : undefined)}\n`);
}

/** Exits with `process.exitCode`, once all that was printed has left the process. */
export async function exitWhenWritten(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write("", resolve));
  process.exit();
}
