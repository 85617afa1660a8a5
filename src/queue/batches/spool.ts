import { createHash, randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RequestError } from "../../input/errors.ts";
import { LIMITS } from "../../input/limits.ts";
import { type InputItem, splitRequests } from "../../input/split/index.ts";

const PAGE_BYTES = 1_000_000;
const PAGE_ITEMS = 200;

/** A whole submission, read and counted before any of it is accepted. */
export interface Requests {
  count: number;
  bytes: number;
  /** Tells a repeated submission from a different one. */
  digest: string;
  pages(): AsyncIterable<InputItem[]>;
}

/** The file has no name once it is open, so that nothing is left behind however the process ends. */
async function openScratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `calc-engine-${randomUUID()}`);
  const file = await open(path, "ax+", 0o600);
  await unlink(path);
  return file;
}

async function* withinBatchBytes(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > LIMITS.batchBytes) {
      throw new RequestError("too_large", `A batch may have ${LIMITS.batchBytes} bytes. Send it in parts.`);
    }
    yield chunk;
  }
}

/** Reads all of `input` and hands it to `use`. Only one page is in memory at a time; the others wait on disk. */
export async function withRequests<T>(
  input: AsyncIterable<Uint8Array>,
  use: (requests: Requests) => Promise<T>,
): Promise<T> {
  const hash = createHash("sha256");
  const storedLengths: number[] = [];
  let file: FileHandle | undefined;
  let page: InputItem[] = [];
  let [count, bytes, pageBytes] = [0, 0, 0];

  async function* pages(): AsyncGenerator<InputItem[]> {
    let position = 0;
    for (const length of storedLengths) {
      const buffer = Buffer.allocUnsafe(length);
      await file?.read(buffer, 0, length, position);
      position += length;
      yield JSON.parse(buffer.toString());
    }
    yield page;
  }

  try {
    for await (const item of splitRequests(withinBatchBytes(input))) {
      if (++count > LIMITS.batchRequests) {
        throw new RequestError("too_large", `A batch may have ${LIMITS.batchRequests} requests. Send it in parts.`);
      }
      if (pageBytes >= PAGE_BYTES || page.length >= PAGE_ITEMS) {
        const stored = Buffer.from(JSON.stringify(page));
        file ??= await openScratchFile();
        await file.appendFile(stored);
        storedLengths.push(stored.length);
        [page, pageBytes] = [[], 0];
      }
      hash.update(item.payload).update("\n");
      page.push(item);
      pageBytes += item.payload.length;
      bytes += item.payload.length;
    }
    if (count === 0) throw new RequestError("unreadable", "The input holds no request. Send JSON or base64 text.");
    return await use({ count, bytes, digest: hash.digest("hex"), pages });
  } finally {
    await file?.close();
  }
}
